package dev.holdfast;

import dev.holdfast.testkit.RedisCluster;
import dev.holdfast.testkit.RedisServer;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Finds keys for a cluster's nodes, and reads what servers have counted. */
final class Clusters {
  static final Duration LONG = Duration.ofSeconds(60);

  private Clusters() {}

  static ConditionFactory patiently() {
    return Awaitility.await().atMost(LONG).pollDelay(Duration.ZERO);
  }

  /** Returns a key that starts with a hash tag, so that it can be extended within its slot. */
  static String keyOn(RedisCluster cluster, RedisServer primary, String name) {
    return Stream.iterate(0, i -> i + 1)
        .map(i -> "{" + name + i + "}")
        .filter(key -> cluster.primaryOf(key).equals(primary))
        .findFirst()
        .orElseThrow();
  }

  static List<String> keyOnEach(RedisCluster cluster, String name) {
    return cluster.primaries().stream().map(primary -> keyOn(cluster, primary, name)).toList();
  }

  static RedisServer otherPrimary(RedisCluster cluster, String key) {
    RedisServer owner = cluster.primaryOf(key);
    return cluster.primaries().stream().filter(node -> !node.equals(owner)).findFirst().get();
  }

  /** Returns how often the server has run {@code command}, with any subcommand. */
  static long calls(RedisServer server, String command) {
    return sum(server, "commandstats", "cmdstat_" + command + "(?:\\|\\w+)?:calls=(\\d+)");
  }

  /** Returns how often the servers have answered with the error {@code code}. */
  static long errors(Collection<RedisServer> servers, String code) {
    String count = "errorstat_" + code + ":count=(\\d+)";
    return servers.stream().mapToLong(server -> sum(server, "errorstats", count)).sum();
  }

  static long connectionsNamed(RedisServer server, String name) {
    String clients = server.call("CLIENT", "LIST").toString();
    return clients.lines().filter(line -> line.contains(" name=" + name + " ")).count();
  }

  static Holdfast.Builder throughProxies(RedisCluster cluster, String uri) {
    Map<Integer, Integer> ports = new HashMap<>();
    cluster.nodes().forEach(node -> ports.put(node.port(), cluster.proxyOf(node).port()));
    return Holdfast.builder(uri)
        .addressMapping(
            node -> Address.of(node.host(), ports.getOrDefault(node.port(), node.port())));
  }

  private static long sum(RedisServer server, String section, String regex) {
    Matcher matcher = Pattern.compile(regex).matcher(server.call("INFO", section).toString());
    return matcher.results().mapToLong(match -> Long.parseLong(match.group(1))).sum();
  }
}
