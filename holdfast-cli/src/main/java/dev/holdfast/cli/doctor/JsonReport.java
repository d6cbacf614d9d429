package dev.holdfast.cli.doctor;

import dev.holdfast.Address;
import dev.holdfast.cli.Converters;
import dev.holdfast.cli.doctor.Facts.Member;
import dev.holdfast.cli.doctor.Facts.Sentinel;
import dev.holdfast.cli.doctor.Facts.Server;
import dev.holdfast.cli.doctor.Facts.Shard;
import dev.holdfast.cli.doctor.Facts.Trouble;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A report as {@code --json} prints it. Scripts rely on these names. */
record JsonReport(
    String layout,
    String verdict,
    List<Node> servers,
    List<Finding> findings,
    List<Skip> skipped,
    List<String> passed) {

  /** A server. Its {@code primary} is the one that it replicates, or names if it is a sentinel. */
  record Node(
      String address,
      String role,
      @Nullable String primary,
      @Nullable Double roundTripMillis,
      @Nullable Long lagBytes,
      @Nullable Long lagSeconds,
      @Nullable String error) {}

  /** A problem, and its fix. */
  record Finding(
      String severity, String id, String check, String problem, String fix, List<String> servers) {}

  /** A check that was not made, or not on these servers. */
  record Skip(String check, String reason, List<String> servers) {}

  static JsonReport of(Report report) {
    return new JsonReport(
        Converters.name(report.facts().layout()),
        report.verdict(),
        servers(report.facts()),
        report.findings().stream().map(JsonReport::finding).toList(),
        report.skipped().stream()
            .map(
                skip -> new Skip(Converters.name(skip.check()), skip.reason(), texts(skip.where())))
            .toList(),
        report.passed().stream().map(Converters::name).toList());
  }

  private static List<Node> servers(Facts facts) {
    List<Node> nodes = new ArrayList<>();
    for (Sentinel sentinel : facts.sentinels()) {
      nodes.add(node(sentinel.server(), "sentinel", sentinel.primary(), -1, -1));
    }
    facts.strays().forEach(stray -> nodes.add(node(stray, "seed", null, -1, -1)));
    for (Shard shard : facts.shards()) {
      Server primary = shard.primary().server();
      nodes.add(node(primary, "primary", null, -1, -1));
      for (Member replica : shard.replicas()) {
        long bytes = shard.bytesBehind(replica);
        long seconds = shard.linkTo(replica).number("lag");
        nodes.add(node(replica.server(), "replica", primary.address(), bytes, seconds));
      }
    }
    return nodes;
  }

  private static Node node(
      Server server, String role, @Nullable Address primary, long lagBytes, long lagSeconds) {
    Duration roundTrip = server.roundTrip();
    Trouble trouble = server.trouble();
    return new Node(
        server.address().toString(),
        role,
        primary == null ? null : primary.toString(),
        roundTrip == null ? null : roundTrip.toNanos() / 1e6,
        lagBytes < 0 ? null : lagBytes,
        lagSeconds < 0 ? null : lagSeconds,
        trouble == null ? null : trouble.detail());
  }

  private static Finding finding(Report.Finding finding) {
    return new Finding(
        Converters.name(finding.severity()),
        finding.id(),
        Converters.name(finding.check()),
        finding.problem(),
        finding.fix(),
        texts(finding.where()));
  }

  private static List<String> texts(List<Address> addresses) {
    return addresses.stream().map(Address::toString).toList();
  }
}
