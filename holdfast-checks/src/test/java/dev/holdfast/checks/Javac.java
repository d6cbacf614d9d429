package dev.holdfast.checks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Compiles text as Java 17, against the tests' class path. */
final class Javac {
  private static final JavaCompiler COMPILER = ToolProvider.getSystemJavaCompiler();

  /** Shared, so that the jars are opened once. It is not thread-safe. */
  private static final StandardJavaFileManager FILES =
      COMPILER.getStandardFileManager(null, Locale.ROOT, UTF_8);

  /** An error, in the source that was given at this index. */
  record Problem(int source, long line, String message) {}

  private interface Phase {
    void run(JavacTask task) throws IOException;
  }

  private Javac() {}

  static List<Problem> parse(String source) {
    return run(JavacTask::parse, List.of(), source);
  }

  static List<Problem> check(String... sources) {
    return run(JavacTask::analyze, List.of(), sources);
  }

  static void compile(Path output, String... sources) {
    assertThat(run(JavacTask::generate, List.of("-d", output.toString()), sources)).isEmpty();
  }

  private static synchronized List<Problem> run(Phase phase, List<String> more, String... sources) {
    List<String> options = new ArrayList<>(List.of("-proc:none", "-source", "17"));
    options.addAll(more);
    List<Text> texts = Stream.of(sources).map(Text::new).toList();
    List<Problem> problems = new ArrayList<>();
    JavaCompiler.CompilationTask task =
        COMPILER.getTask(
            null,
            FILES,
            found -> {
              if (found.getKind() == Diagnostic.Kind.ERROR) {
                int source = texts.indexOf(found.getSource());
                problems.add(
                    new Problem(source, found.getLineNumber(), found.getMessage(Locale.ROOT)));
              }
            },
            options,
            null,
            texts);
    try {
      phase.run((JavacTask) task);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return problems;
  }

  private static final class Text extends SimpleJavaFileObject {
    private final String source;

    Text(String source) {
      super(URI.create("text:///Text.java"), JavaFileObject.Kind.SOURCE);
      this.source = source;
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return source;
    }

    /** Lets the text declare public types of any name. */
    @Override
    public boolean isNameCompatible(String name, JavaFileObject.Kind kind) {
      return !name.endsWith("-info");
    }
  }
}
