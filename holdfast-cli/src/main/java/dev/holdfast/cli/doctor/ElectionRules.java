package dev.holdfast.cli.doctor;

import static dev.holdfast.cli.doctor.Severity.CRITICAL;
import static dev.holdfast.cli.doctor.Severity.WARNING;
import static java.util.stream.Collectors.joining;

import dev.holdfast.cli.doctor.Facts.Sentinel;
import dev.holdfast.cli.doctor.Facts.Server;
import dev.holdfast.cli.doctor.Facts.Shard;
import dev.holdfast.cli.doctor.Facts.Standing;
import dev.holdfast.internal.config.Layout;
import java.util.List;
import java.util.function.Function;

/** Can the sentinels, or a cluster's primaries, agree on a failover? Pure. */
final class ElectionRules {
  private static final int FEWEST_VOTERS = 3;
  private static final int SLOTS = 16_384;

  private ElectionRules() {}

  static void sentinels(Facts facts, Notes notes) {
    long count = facts.informed().stream().mapToLong(ElectionRules::known).max().orElse(0);
    if (count == 0) {
      notes.skip("no sentinel names a primary");
    } else if (count < FEWEST_VOTERS) {
      notes.add(
          WARNING,
          "too-few-sentinels",
          "The service has %s. If one fails with the primary, there is no failover."
              .formatted(count == 1 ? "only 1 sentinel" : "only " + count + " sentinels"),
          "Run at least 3 sentinels, on machines that fail apart.");
    }
  }

  static void quorum(Facts facts, Notes notes) {
    if (facts.layout() == Layout.CLUSTER) {
      clusterQuorum(facts, notes);
      return;
    }
    if (facts.informed().isEmpty()) {
      notes.skip("no sentinel names a primary");
    }
    for (Sentinel sentinel : facts.informed()) {
      long known = known(sentinel);
      if (sentinel.peers().size() + 1 < known) {
        notes.skip("the sentinel does not list its peers", sentinel.server());
        continue;
      }
      long up = 1 + sentinel.peers().stream().filter(p -> Facts.standing(p) == Standing.UP).count();
      long needed = Math.max(sentinel.service().number("quorum"), known / 2 + 1);
      String count = "A failover needs %d sentinels, and %d of %d can be reached";
      String fix =
          "Bring the missing sentinels back, or set the quorum to a majority: SENTINEL SET %s quorum %d"
              .formatted(facts.service(), known / 2 + 1);
      if (up < needed) {
        String problem = count.formatted(needed, up, known) + ". There will be none.";
        notes.add(CRITICAL, "quorum-unreachable", problem, fix, sentinel.server());
      } else if (up == needed && known >= FEWEST_VOTERS) {
        String problem = count.formatted(needed, up, known) + ". None is to spare.";
        notes.add(WARNING, "quorum-without-margin", problem, fix, sentinel.server());
      }
    }
  }

  private static void clusterQuorum(Facts facts, Notes notes) {
    List<Shard> voters = facts.shards().stream().filter(shard -> shard.slots() > 0).toList();
    long up = voters.stream().filter(shard -> shard.primary().standing() == Standing.UP).count();
    int needed = voters.size() / 2 + 1;
    if (voters.isEmpty()) {
      notes.skip("no primary with slots is known");
    } else if (up - 1 < needed) {
      notes.add(
          CRITICAL,
          "quorum-unreachable",
          "A failover needs the votes of %d of the %d primaries. If one fails now, %d can vote."
              .formatted(needed, voters.size(), Math.max(0, up - 1)),
          "Run at least 3 primaries with slots, and bring back those that are down.");
    }
  }

  static void agreement(Facts facts, Notes notes) {
    for (Sentinel sentinel : facts.sentinels()) {
      Server server = sentinel.server();
      if (sentinel.lacksService()) {
        notes.add(
            facts.informed().isEmpty() ? CRITICAL : WARNING,
            "service-unknown",
            "A sentinel does not monitor the service " + facts.service() + ".",
            "Check the name in the URI (SENTINEL MASTERS lists them), or run SENTINEL MONITOR.",
            server);
      } else if (notes.given(server, sentinel.service(), "flags")
          && sentinel.service().flagged("failover_in_progress")) {
        String fix = "Wait for it to end, and run the doctor again.";
        notes.add(WARNING, "failover-in-progress", "A failover is under way.", fix, server);
      }
    }
    String primaries = differences(facts, sentinel -> String.valueOf(sentinel.primary()));
    if (!primaries.isEmpty()) {
      notes.add(
          CRITICAL,
          "sentinels-disagree",
          "The sentinels name different primaries: %s. Clients may write to both."
              .formatted(primaries),
          "If no failover is under way, run SENTINEL REMOVE and SENTINEL MONITOR on those that are"
              + " wrong, and check that the sentinels can reach each other.");
    }
    for (String field : List.of("quorum", "down-after-milliseconds", "num-other-sentinels")) {
      String values = differences(facts, sentinel -> sentinel.service().text(field));
      if (!values.isEmpty()) {
        notes.add(
            WARNING,
            "sentinel-settings-differ",
            "The sentinels differ in %s: %s.".formatted(field, values),
            field.startsWith("num")
                ? "Run SENTINEL RESET on each, 30 s apart, so that they find each other anew."
                : "Give all the same value: SENTINEL SET %s %s".formatted(facts.service(), field));
      }
    }
  }

  static void slots(Facts facts, Notes notes) {
    int served =
        facts.shards().stream()
            .filter(shard -> shard.primary().standing() == Standing.UP)
            .mapToInt(Shard::slots)
            .sum();
    if (served < SLOTS && !facts.shards().isEmpty()) {
      notes.add(
          CRITICAL,
          "slots-not-served",
          "Slots with no primary that is up: %d of %d.".formatted(SLOTS - served, SLOTS),
          "Bring their primary back, or assign them: redis-cli --cluster fix");
    }
    for (Server node : facts.nodes()) {
      if (notes.given(node, node.info(), "cluster_state")
          && !node.info().is("cluster_state", "ok")) {
        notes.add(
            CRITICAL,
            "cluster-down",
            "The cluster's state is not ok, so commands are refused.",
            "See in CLUSTER NODES which primaries or slots are missing.",
            node);
      }
    }
  }

  /** Returns who says what, or nothing if all say the same. */
  private static String differences(Facts facts, Function<Sentinel, String> opinion) {
    List<Sentinel> sentinels = facts.informed();
    if (sentinels.stream().map(opinion).distinct().count() < 2) {
      return "";
    }
    return sentinels.stream()
        .map(sentinel -> sentinel.server().address() + " says " + opinion.apply(sentinel))
        .collect(joining(", "));
  }

  private static long known(Sentinel sentinel) {
    return 1 + Math.max(sentinel.peers().size(), sentinel.service().number("num-other-sentinels"));
  }
}
