package dev.holdfast.cli.doctor;

import static dev.holdfast.cli.doctor.Severity.CRITICAL;
import static dev.holdfast.cli.doctor.Severity.NOTE;
import static dev.holdfast.cli.doctor.Severity.WARNING;

import dev.holdfast.cli.doctor.Facts.Member;
import dev.holdfast.cli.doctor.Facts.Server;
import dev.holdfast.cli.doctor.Facts.Shard;

/** Do the settings keep data? Replicas are judged too, as they are primaries to be. Pure. */
final class DataRules {
  private static final String MIN_REPLICAS = "min-replicas-to-write";
  private static final String MAX_LAG = "min-replicas-max-lag";
  private static final String APPEND = "CONFIG SET appendonly yes, then CONFIG REWRITE.";

  private DataRules() {}

  static void minReplicas(Facts facts, Notes notes) {
    for (Server node : facts.nodes()) {
      Fields config = node.config();
      if (!notes.given(node, config, MIN_REPLICAS, MAX_LAG)) {
        continue;
      }
      long needed = config.number(MIN_REPLICAS);
      long good = node.info().number("min_slaves_good_slaves");
      if (needed == 0 || config.number(MAX_LAG) == 0) {
        notes.add(
            WARNING,
            "no-min-replicas",
            (needed == 0 ? MIN_REPLICAS : MAX_LAG)
                + " is 0. A primary that is cut off goes on taking writes, and the failover throws"
                + " them all away.",
            "Set min-replicas-to-write 1 and min-replicas-max-lag 10. Run two replicas, so that"
                + " one is left after a failover.",
            node);
      } else if (node.info().is("role", "master") && good >= 0 && good < needed) {
        notes.add(
            CRITICAL,
            "writes-refused",
            "The primary refuses writes: %s is %d, and the count of good replicas is %d."
                .formatted(MIN_REPLICAS, needed, good),
            "Bring the replicas back, or lower " + MIN_REPLICAS + ".",
            node);
      }
    }
  }

  static void persistence(Facts facts, Notes notes) {
    for (Shard shard : facts.shards()) {
      persistence(
          shard.primary().server(),
          CRITICAL,
          "The primary saves nothing to disk. Restarted, it comes back empty"
              + (shard.replicas().isEmpty() ? "." : ", and its replicas copy that."),
          notes);
      for (Member replica : shard.replicas()) {
        String problem =
            "A replica saves nothing to disk. Once promoted, a restart empties all nodes.";
        persistence(replica.server(), WARNING, problem, notes);
      }
    }
  }

  private static void persistence(Server node, Severity severity, String unsaved, Notes notes) {
    Fields info = node.info();
    Fields config = node.config();
    if (info.is("aof_last_write_status", "err") || info.is("rdb_last_bgsave_status", "err")) {
      String fix = "Read its log, and check the disk's space and permissions.";
      notes.add(CRITICAL, "persistence-failing", "The last write to disk failed.", fix, node);
    }
    boolean appends = info.is("aof_enabled", "1") || config.is("appendonly", "yes");
    if (appends || !notes.given(node, config, "appendonly", "save")) {
      return;
    }
    if (config.text("save").isBlank()) {
      notes.add(severity, "no-persistence", unsaved, APPEND, node);
    } else {
      String problem =
          "Only snapshots are saved. A primary that restarts before a failover takes its replicas"
              + " back to the last one.";
      notes.add(severity == CRITICAL ? WARNING : NOTE, "snapshots-only", problem, APPEND, node);
    }
  }

  static void eviction(Facts facts, Notes notes) {
    String fix = "Set maxmemory-policy noeviction, and keep caches on another server.";
    for (Server node : facts.nodes()) {
      Fields info = node.info();
      if (!notes.given(node, info, "maxmemory", "maxmemory_policy") || info.is("maxmemory", "0")) {
        continue;
      }
      String policy = info.text("maxmemory_policy");
      if (policy.startsWith("allkeys")) {
        String problem = "When memory is full, %s drops any key: queues and ledgers too.";
        notes.add(CRITICAL, "evicts-any-key", problem.formatted(policy), fix, node);
      } else if (policy.startsWith("volatile")) {
        String problem =
            "When memory is full, %s can drop ledgers, as they expire. An EXACTLY_ONCE write that"
                + " is being retried then ends as unknown.";
        notes.add(WARNING, "evicts-ledgers", problem.formatted(policy), fix, node);
      }
    }
  }
}
