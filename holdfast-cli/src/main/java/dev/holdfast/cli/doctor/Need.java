package dev.holdfast.cli.doctor;

import dev.holdfast.internal.config.Layout;
import dev.holdfast.internal.config.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * A command that Holdfast sends on its own account, so that an ACL must allow it.
 *
 * @param sample the command with arguments, for the server to check; it is never run
 * @param rule the ACL rule that allows it
 * @param keyRule the rule that allows its key, or empty
 */
record Need(Feature feature, List<String> sample, String rule, String keyRule) {
  /** What stops working without it. */
  enum Feature {
    CONNECTING("finding the primary", Severity.CRITICAL),
    HOLDS("holding writes during a failover", Severity.CRITICAL),
    LIVENESS("health checks", Severity.WARNING),
    REPLICAS("reading from replicas", Severity.WARNING),
    MIGRATION("following a slot that moves", Severity.WARNING),
    CALL("call()", Severity.WARNING),
    DURABILITY("Durability", Severity.WARNING),
    EXACTLY_ONCE("EXACTLY_ONCE", Severity.WARNING),
    TRANSACTIONS("transactions", Severity.WARNING),
    LISTENER("Listener", Severity.WARNING);

    final String label;
    final Severity severity;

    Feature(String label, Severity severity) {
      this.label = label;
      this.severity = severity;
    }
  }

  /** Stands for the ledger's key in a sample. */
  private static final String LEDGER = "LEDGER";

  /** Stands for a queue's key, which the doctor cannot know. */
  private static final String QUEUE = "QUEUE";

  private static final String[] OF_LISTENER = {
    "EVAL return 0",
    "EVALSHA 0 0",
    "TIME",
    "TYPE QUEUE",
    "EXISTS QUEUE",
    "DEL QUEUE",
    "BLMOVE QUEUE QUEUE RIGHT RIGHT 1",
    "LMOVE QUEUE QUEUE RIGHT RIGHT",
    "LPUSH QUEUE message",
    "RPUSH QUEUE message",
    "LLEN QUEUE",
    "LINDEX QUEUE 0",
    "LRANGE QUEUE 0 0",
    "LSET QUEUE 0 message",
    "LREM QUEUE 1 message",
    "LTRIM QUEUE 0 -1",
    "HGET QUEUE field",
    "HSET QUEUE field value",
    "HDEL QUEUE field",
    "HVALS QUEUE",
    "ZADD QUEUE 0 member",
    "ZCARD QUEUE",
    "ZCOUNT QUEUE 0 0",
    "ZSCORE QUEUE member",
    "ZRANGE QUEUE 0 0",
    "ZRANGEBYSCORE QUEUE 0 0",
    "ZREM QUEUE member",
    "ZREMRANGEBYRANK QUEUE 0 0"
  };

  static List<Need> ofDataNodes(Settings settings) {
    List<Need> needs = new ArrayList<>();
    String prefix = settings.ledgerPrefix();
    add(needs, Feature.LIVENESS, prefix, "PING");
    if (settings.data().database() != 0) {
      add(needs, Feature.CONNECTING, prefix, "SELECT " + settings.data().database());
    }
    if (settings.layout() == Layout.CLUSTER) {
      add(needs, Feature.CONNECTING, prefix, "CLUSTER|SLOTS", "CLUSTER|INFO");
      add(needs, Feature.REPLICAS, prefix, "READONLY");
      add(needs, Feature.MIGRATION, prefix, "ASKING");
    }
    add(needs, Feature.CALL, prefix, "COMMAND|INFO GET", "COMMAND|GETKEYS GET key");
    add(needs, Feature.DURABILITY, prefix, "WAIT 0 1");
    add(
        needs,
        Feature.EXACTLY_ONCE,
        prefix,
        "EVAL return 1 LEDGER",
        "EVALSHA 0 1 LEDGER",
        "DEL LEDGER",
        "PEXPIRE LEDGER 1",
        "ZADD LEDGER 0 member",
        "ZSCORE LEDGER member",
        "ZRANGEBYSCORE LEDGER 0 0",
        "ZREMRANGEBYSCORE LEDGER 0 0");
    add(needs, Feature.TRANSACTIONS, prefix, "MULTI", "EXEC", "DISCARD");
    add(needs, Feature.LISTENER, prefix, OF_LISTENER);
    return needs;
  }

  static List<Need> ofSentinels(String service) {
    List<Need> needs = new ArrayList<>();
    needs.add(of(Feature.LIVENESS, "", List.of("PING")));
    for (String question : List.of("MASTER", "GET-MASTER-ADDR-BY-NAME")) {
      needs.add(of(Feature.CONNECTING, "", List.of("SENTINEL|" + question, service)));
    }
    for (Feature feature : List.of(Feature.REPLICAS, Feature.DURABILITY)) {
      needs.add(of(feature, "", List.of("SENTINEL|REPLICAS", service)));
    }
    needs.add(of(Feature.HOLDS, "", List.of("SENTINEL|SENTINELS", service)));
    needs.add(new Need(Feature.HOLDS, List.of("PSUBSCRIBE", "*"), "+psubscribe", "allchannels"));
    return needs;
  }

  /** Returns what is left to allow, given the server's words for why it refused the sample. */
  Optional<Need> left(String refusal) {
    if (!refusal.contains("permissions to access")) {
      return Optional.of(this);
    }
    return sample.contains(QUEUE)
        ? Optional.empty()
        : Optional.of(new Need(feature, sample, "", keyRule));
  }

  private static void add(List<Need> needs, Feature feature, String prefix, String... samples) {
    for (String sample : samples) {
      needs.add(of(feature, prefix, List.of(sample.split(" ", -1))));
    }
  }

  /** The first word is a name as an ACL spells it, with a bar before a subcommand. */
  private static Need of(Feature feature, String prefix, List<String> words) {
    List<String> sample = new ArrayList<>(List.of(words.get(0).split("\\|", -1)));
    words.stream().skip(1).map(w -> w.equals(LEDGER) ? prefix + "doctor" : w).forEach(sample::add);
    String rule = "+" + words.get(0).toLowerCase(Locale.ROOT);
    return new Need(feature, sample, rule, words.contains(LEDGER) ? "~" + prefix + "*" : "");
  }
}
