package dev.holdfast.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Compares the libraries with the dumps in {@code api/}. */
public class PublicApiTest {

  @ParameterizedTest
  @FieldSource("dev.holdfast.checks.Libraries#NAMES")
  void apiIsTheOneThatIsCheckedIn(String library) throws IOException {
    Path file = Checkout.ROOT.resolve("api/" + library + ".txt");
    List<String> actual = Libraries.dump(library).lines();
    assertThat(actual).isNotEmpty();
    if (Boolean.getBoolean("api.update")) {
      Files.writeString(file, String.join("\n", actual) + "\n");
    }

    List<String> differences = differences(Files.readAllLines(file), actual);
    if (!differences.isEmpty()) {
      fail(
          """
          The public API differs from api/%s.txt:
          %s
          A line that is gone (-) can break users' programs. If the change is meant, run api/update
          """
              .formatted(library, String.join("\n", differences)));
    }
  }

  @ParameterizedTest
  @FieldSource("dev.holdfast.checks.Libraries#NAMES")
  void noSignatureNamesAnInternalType(String library) throws IOException {
    assertThat(Libraries.dump(library).leaks()).isEmpty();
  }

  @Test
  void dumpShowsGenericsNullnessAndWhatIsInheritedFromAHiddenClass() {
    ApiDump dump = new ApiDump(List.of(Sample.class, Hidden.class), type -> true);

    assertThat(dump.lines())
        .containsExactly(
            "dev.holdfast.checks.PublicApiTest.Sample<V> [abstract static class]",
            "  find(List<V>...): List<V>?",
            "  leak(): Set<? extends PublicApiTest.Hidden<V>> [protected abstract]");
    assertThat(dump.leaks()).singleElement().asString().endsWith("PublicApiTest$Hidden");
  }

  @Test
  void typeOfAPackageThatIsNotExportedIsALeak() {
    ApiDump dump = new ApiDump(List.of(Sample.class), type -> type != List.class);

    assertThat(dump.leaks()).anyMatch(leak -> leak.endsWith("exposes java.util.List"));
  }

  @Test
  void memberThatMovesToAnotherTypeIsADifference() {
    assertThat(differences(List.of("A", "  run()", "B"), List.of("A", "B", "  run()")))
        .containsExactly("- A  run()", "+ B  run()");
  }

  private static List<String> differences(List<String> expected, List<String> actual) {
    Set<String> before = withOwners(expected);
    Set<String> after = withOwners(actual);
    List<String> differences = new ArrayList<>();
    before.stream().filter(line -> !after.contains(line)).forEach(l -> differences.add("- " + l));
    after.stream().filter(line -> !before.contains(line)).forEach(l -> differences.add("+ " + l));
    return differences;
  }

  private static Set<String> withOwners(List<String> lines) {
    Set<String> qualified = new LinkedHashSet<>();
    String owner = "";
    for (String line : lines) {
      if (line.startsWith(" ")) {
        qualified.add(owner + line);
      } else {
        owner = line.replaceFirst("[<: ].*", "");
        qualified.add(line);
      }
    }
    return qualified;
  }

  abstract static class Hidden<T> {
    @SafeVarargs
    public final @Nullable T find(T... candidates) {
      return candidates.length == 0 ? null : candidates[0];
    }
  }

  /** Something to dump. */
  public abstract static class Sample<V> extends Hidden<List<V>> {
    Sample() {}

    protected abstract Set<? extends Hidden<V>> leak();
  }
}
