package dev.holdfast.cli.doctor;

import static dev.holdfast.cli.doctor.Severity.CRITICAL;
import static dev.holdfast.cli.doctor.Severity.WARNING;
import static java.util.stream.Collectors.joining;

import dev.holdfast.cli.doctor.Facts.Member;
import dev.holdfast.cli.doctor.Facts.Rights;
import dev.holdfast.cli.doctor.Facts.Server;
import dev.holdfast.cli.doctor.Facts.Shard;
import dev.holdfast.cli.doctor.Facts.Standing;
import dev.holdfast.cli.doctor.Facts.Trouble;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Can a client get to every server, and do its work there? Pure. */
final class AccessRules {
  private static final int NEARLY_FULL_PERCENT = 80;

  private AccessRules() {}

  static void addresses(Facts facts, Notes notes) {
    facts.sentinels().forEach(s -> reach(s.server(), facts.standing(s), WARNING, notes));
    facts.strays().forEach(server -> reach(server, Standing.UNLISTED, WARNING, notes));
    for (Shard shard : facts.shards()) {
      Member primary = shard.primary();
      reach(primary.server(), primary.standing(), CRITICAL, notes);
      for (Member replica : shard.replicas()) {
        boolean online = shard.linkTo(replica).is("state", "online");
        reach(replica.server(), online ? Standing.UP : replica.standing(), WARNING, notes);
      }
    }
  }

  private static void reach(Server server, Standing standing, Severity ifDown, Notes notes) {
    Trouble trouble = server.trouble();
    if (trouble == null || trouble.kind() == Trouble.Kind.FULL) {
      return;
    }
    if (trouble.kind() == Trouble.Kind.REFUSED) {
      notes.add(
          CRITICAL,
          "access-refused",
          "A server turns clients away: " + trouble.detail() + ".",
          "Give every server the same users and passwords. They are not replicated.",
          server);
    } else if (standing == Standing.UP) {
      notes.add(
          CRITICAL,
          "announced-address-unreachable",
          "An address is announced as up, but cannot be reached from here: %s."
              .formatted(trouble.detail()),
          "Announce an address that clients can reach (replica-announce-ip and -port, sentinel"
              + " announce-ip, cluster-announce-ip), or give the client an addressMapping.",
          server);
    } else {
      notes.add(
          ifDown,
          "server-down",
          "A server is down: " + trouble.detail() + ".",
          "Start it. If it is gone for good, take it out of the URI, and have the others forget it"
              + " (SENTINEL RESET, CLUSTER FORGET).",
          server);
    }
  }

  static void acl(Facts facts, Notes notes) {
    for (Server server : facts.servers()) {
      Rights rights = server.rights();
      String unknown = rights.unknown();
      if (unknown != null) {
        notes.skip(unknown, server);
      }
      List<Need> denied = rights.denied();
      if (denied.isEmpty()) {
        continue;
      }
      String features =
          denied.stream().map(n -> n.feature().label).distinct().collect(joining(", "));
      String rules =
          Stream.concat(denied.stream().map(Need::rule), denied.stream().map(Need::keyRule))
              .filter(rule -> !rule.isEmpty())
              .distinct()
              .collect(joining(" "));
      notes.add(
          denied.stream()
              .map(n -> n.feature().severity)
              .min(Comparator.naturalOrder())
              .orElseThrow(),
          "acl-lacks-commands",
          "The user %s lacks what Holdfast needs for %s.".formatted(rights.user(), features),
          "ACL SETUSER %s %s".formatted(rights.user(), rules),
          server);
    }
  }

  static void maxClients(Facts facts, Notes notes) {
    String fix = "Raise maxclients, or close idle connections (CLIENT LIST shows them).";
    for (Server server : facts.servers()) {
      Trouble trouble = server.trouble();
      Fields info = server.info();
      if (trouble != null && trouble.kind() == Trouble.Kind.FULL) {
        String problem = "maxclients is reached: neither a client nor a sentinel can connect.";
        notes.add(CRITICAL, "maxclients-reached", problem, fix, server);
      } else if (notes.given(server, info, "connected_clients", "maxclients")) {
        long used =
            info.number("connected_clients") + Math.max(0, info.number("cluster_connections"));
        long most = info.number("maxclients");
        if (used * 100 >= most * NEARLY_FULL_PERCENT) {
          String problem =
              "%d of %d connections are in use. In a failover every client reconnects at once.";
          notes.add(WARNING, "maxclients-near", problem.formatted(used, most), fix, server);
        }
      }
    }
  }
}
