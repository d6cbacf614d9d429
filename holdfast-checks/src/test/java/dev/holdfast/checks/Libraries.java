package dev.holdfast.checks;

import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The modules that users program against, as they were just compiled. */
final class Libraries {
  static final List<String> NAMES =
      List.of("holdfast-client", "holdfast-micrometer", "holdfast-testkit");

  private Libraries() {}

  static ApiDump dump(String library) throws IOException {
    Set<String> hidden = new HashSet<>();
    for (String each : NAMES) {
      hidden.addAll(hiddenPackages(each));
    }
    List<Class<?>> classes = new ArrayList<>();
    for (String name : classNames(library)) {
      if (!hidden.contains(packageOf(name))) {
        classes.add(load(name));
      }
    }
    return new ApiDump(
        classes,
        type -> !hidden.contains(type.getPackageName()) && !type.getName().startsWith("io.netty."));
  }

  /** A library with no module descriptor hides nothing. */
  private static Set<String> hiddenPackages(String library) throws IOException {
    Set<String> packages = new HashSet<>();
    Path descriptor = Checkout.classesOf(library).resolve("module-info.class");
    if (Files.exists(descriptor)) {
      classNames(library).forEach(name -> packages.add(packageOf(name)));
      ModuleDescriptor.read(ByteBuffer.wrap(Files.readAllBytes(descriptor))).exports().stream()
          .filter(export -> !export.isQualified())
          .forEach(export -> packages.remove(export.source()));
    }
    return packages;
  }

  private static List<String> classNames(String library) throws IOException {
    Path root = Checkout.classesOf(library);
    try (Stream<Path> files = Files.walk(root)) {
      return files
          .map(file -> root.relativize(file).toString().replace(File.separatorChar, '.'))
          .filter(name -> name.endsWith(".class") && !name.endsWith("-info.class"))
          .map(name -> name.substring(0, name.lastIndexOf('.')))
          .toList();
    }
  }

  private static String packageOf(String className) {
    return className.substring(0, className.lastIndexOf('.'));
  }

  private static Class<?> load(String name) {
    try {
      return Class.forName(name, false, Libraries.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new AssertionError(name + " was compiled, but is not on the class path.", e);
    }
  }
}
