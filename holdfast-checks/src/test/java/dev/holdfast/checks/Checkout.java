package dev.holdfast.checks;

import java.nio.file.Path;

/** Where things are. Maven runs the tests in their module's folder. */
final class Checkout {
  static final Path ROOT = Path.of("").toAbsolutePath().getParent();

  private Checkout() {}

  static Path classesOf(String module) {
    return ROOT.resolve(module).resolve("target/classes");
  }
}
