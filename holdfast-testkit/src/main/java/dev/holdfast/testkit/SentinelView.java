package dev.holdfast.testkit;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What one sentinel believed about a service at one moment. */
record SentinelView(
    RedisServer sentinel,
    long epoch,
    int primaryPort,
    String flags,
    List<Map<String, String>> replicas,
    List<Map<String, String>> peers) {

  static SentinelView of(RedisServer sentinel, String service) {
    try (RawConnection connection = sentinel.connect()) {
      // The epoch is read first, so that it is never newer than the address.
      Map<String, String> primary = pairs(connection.call("SENTINEL", "MASTER", service));
      List<?> address = (List<?>) connection.call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", service);
      return new SentinelView(
          sentinel,
          Long.parseLong(primary.getOrDefault("config-epoch", "0")),
          Integer.parseInt(address.get(1).toString()),
          primary.getOrDefault("flags", ""),
          instances(connection.call("SENTINEL", "REPLICAS", service)),
          instances(connection.call("SENTINEL", "SENTINELS", service)));
    }
  }

  boolean isFailingOver() {
    return flags.contains("failover_in_progress");
  }

  boolean seesHealthyPrimary(RedisServer primary) {
    return primaryPort == primary.port() && flags.equals("master");
  }

  boolean seesLinkedReplica(RedisServer replica) {
    return has(
        replicas,
        replica,
        Map.of(
            "flags", "slave",
            "role-reported", "slave",
            "master-link-status", "ok",
            "master-port", Integer.toString(primaryPort)));
  }

  boolean seesSentinel(RedisServer other) {
    return other.equals(sentinel) || has(peers, other, Map.of("flags", "sentinel"));
  }

  private static boolean has(
      List<Map<String, String>> instances, RedisServer server, Map<String, String> fields) {
    return instances.stream()
        .filter(instance -> Integer.toString(server.port()).equals(instance.get("port")))
        .anyMatch(instance -> instance.entrySet().containsAll(fields.entrySet()));
  }

  private static List<Map<String, String>> instances(Object reply) {
    return ((List<?>) reply).stream().map(SentinelView::pairs).toList();
  }

  private static Map<String, String> pairs(Object reply) {
    List<?> list = (List<?>) reply;
    Map<String, String> map = new HashMap<>();
    for (int i = 0; i < list.size(); i += 2) {
      map.put(String.valueOf(list.get(i)), String.valueOf(list.get(i + 1)));
    }
    return map;
  }
}
