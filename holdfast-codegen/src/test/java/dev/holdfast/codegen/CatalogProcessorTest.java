package dev.holdfast.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CatalogProcessorTest {
  private static final String COMMAND = "package dev.holdfast.internal.command; public ";
  private static final String CATALOG = "package dev.holdfast.internal.catalog; ";

  @TempDir Path directory;

  @Test
  void definitionThatEndsInACollectionGivesTwoDocumentedMethodsOnEachSurface() throws IOException {
    String errors =
        process(
            """
            /** Costs $1. */
            public static <K, V> Command<Long> del(Codecs<K, V> c, Collection<? extends K> keys) {
              return null;
            }
            """);

    assertThat(errors).isEmpty();
    assertThat(directory.resolve("dev/holdfast/BlockingCommands.java"))
        .content()
        .containsSubsequence("Costs $1.", "public final long del(K... keys)")
        .containsSubsequence("del(K...", "Costs $1.", "long delAll(Collection<? extends K> keys)");
    assertThat(directory.resolve("dev/holdfast/FutureCommands.java"))
        .content()
        .contains("CompletableFuture<Long> del(K... keys)", "submit(Sample.del(codecs, keys))");
  }

  @Test
  void definitionWithoutJavadocFailsTheBuild() throws IOException {
    assertThat(process("public static Command<Long> dbsize() { return null; }"))
        .contains("error: A command needs Javadoc");
  }

  @Test
  void publicMethodThatIsNoDefinitionFailsTheBuild() throws IOException {
    assertThat(process("/** Helps. */ public static int helper() { return 0; }"))
        .contains("error: A command is static, and returns Command or Scanner.");
  }

  /** Compiles a catalog that holds {@code method}, and returns what the compiler said. */
  private String process(String method) throws IOException {
    String imports = "import dev.holdfast.internal.command.*; import java.util.*; ";
    List<Path> sources =
        List.of(
            source("Command", COMMAND + "class Command<T> {}"),
            source("Codecs", COMMAND + "class Codecs<K, V> {}"),
            source("Runner", COMMAND + "class Runner {}"),
            source("Catalog", CATALOG + "@interface Catalog {}"),
            source("Sample", CATALOG + imports + "@Catalog public class Sample {" + method + "}"));
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    StringWriter output = new StringWriter();
    try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, null)) {
      List<String> options = List.of("-d", directory.toString());
      JavaCompiler.CompilationTask task =
          compiler.getTask(
              output, files, null, options, null, files.getJavaFileObjectsFromPaths(sources));
      task.setProcessors(List.of(new CatalogProcessor()));
      task.call();
    }
    return output.toString();
  }

  private Path source(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name + ".java"), text);
  }
}
