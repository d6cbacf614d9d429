package dev.holdfast.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import dev.holdfast.cli.Cli;
import dev.holdfast.cli.doctor.JsonReport.Finding;
import dev.holdfast.cli.doctor.JsonReport.Skip;
import dev.holdfast.testkit.NodeBuilder;
import dev.holdfast.testkit.RedisServer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What the doctor printed with {@code --json}. */
record Diagnosis(int exitCode, JsonReport report) {
  static Diagnosis of(String uri, String... options) {
    List<String> line = new ArrayList<>(List.of("doctor", "--json", "--timeout=30s", uri));
    line.addAll(List.of(options));
    Cli cli = Cli.run(line.toArray(String[]::new));
    assertThat(cli.err()).isEmpty();
    return new Diagnosis(cli.exitCode(), new Gson().fromJson(cli.out(), JsonReport.class));
  }

  /** Gives servers the settings that the doctor asks for. */
  static <B extends NodeBuilder<B>> B sound(B builder) {
    return builder
        .persistent()
        .config("min-replicas-to-write", 1)
        .config("min-replicas-max-lag", 600);
  }

  /** Waits until the doctor reports this, since servers take a moment to notice a fault. */
  static void awaitFinding(String uri, String severity, String id, RedisServer... where) {
    Cli.eventually(() -> of(uri).finding(severity, id, where));
  }

  /** Asserts that there is such a finding, about just these servers. */
  Finding finding(String severity, String id, RedisServer... where) {
    List<Finding> found = report.findings().stream().filter(each -> each.id().equals(id)).toList();
    assertThat(found).as("%s in %s", id, report).isNotEmpty();
    assertThat(found.get(0).severity()).isEqualTo(severity);
    assertThat(found.get(0).servers())
        .containsExactlyInAnyOrderElementsOf(Stream.of(where).map(RedisServer::address).toList());
    assertThat(report.passed()).doesNotContain(found.get(0).check());
    return found.get(0);
  }

  List<String> ids() {
    return report.findings().stream().map(Finding::id).toList();
  }

  List<String> skipped() {
    return report.skipped().stream().map(Skip::check).distinct().toList();
  }
}
