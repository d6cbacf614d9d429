package dev.holdfast.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DocsTest {
  @Test
  void everyExampleCompiles() throws IOException {
    List<Example> examples = new ArrayList<>();
    for (Path folder : List.of(Checkout.ROOT, Checkout.ROOT.resolve("docs"))) {
      try (Stream<Path> files = Files.list(folder)) {
        for (Path page : files.filter(file -> file.toString().endsWith(".md")).sorted().toList()) {
          String name = Checkout.ROOT.relativize(page).toString();
          examples.addAll(Example.in(name, Files.readString(page)));
        }
      }
    }
    assertThat(examples).isNotEmpty();

    List<String> errors = Example.errors(examples);
    if (!errors.isEmpty()) {
      fail("Examples in the docs do not compile:\n" + String.join("\n", errors));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "import java.io.File;\nString value =\n  redis.primary().got(uri);",
        "@Test\nvoid method() {\n  redis.primary().got(uri);\n}",
        "public class Type {\n  void method() {\n    redis.primary().got(uri);\n  }\n}",
        "@Test\nvoid method() {\n  int unfinished = ;\n}"
      })
  void mistakeIsReportedAtItsLineOfThePage(String code) {
    List<Example> examples = Example.in("page.md", "# Title\n\n```java\n" + code + "\n```\nText\n");

    assertThat(examples).hasSize(1);
    assertThat(Example.errors(examples)).singleElement().asString().startsWith("page.md:6: ");
  }
}
