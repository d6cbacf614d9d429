package dev.holdfast.cli.doctor;

import static java.util.Objects.requireNonNull;

import dev.holdfast.Address;
import dev.holdfast.Credentials;
import dev.holdfast.Reply;
import dev.holdfast.cli.doctor.Facts.Rights;
import dev.holdfast.cli.doctor.Facts.Sentinel;
import dev.holdfast.cli.doctor.Facts.Server;
import dev.holdfast.cli.doctor.Wires.Silence;
import dev.holdfast.cli.doctor.Wires.Wire;
import dev.holdfast.internal.command.Decoders;
import dev.holdfast.internal.config.Endpoint;
import dev.holdfast.internal.config.Layout;
import dev.holdfast.internal.config.SentinelSettings;
import dev.holdfast.internal.config.Settings;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Asks one server at a time all that the doctor wants to know. Thread-safe. */
final class Examiner {
  private static final List<String> SETTINGS = List.of("min-replicas-*", "appendonly", "save");
  private static final int PINGS = 3;

  private final Wires wires;
  private final Settings settings;
  private final @Nullable String appUser;

  Examiner(Wires wires, Settings settings, @Nullable String appUser) {
    this.wires = wires;
    this.settings = settings;
    this.appUser = appUser;
  }

  Server node(Address address) {
    try (Wire wire = wires.open(settings.data(), address)) {
      Duration roundTrip = roundTrip(wire);
      Fields info = Fields.ofLines("INFO", wire.ask("INFO"));
      if (settings.layout() == Layout.CLUSTER) {
        info = info.plus(Fields.ofLines("CLUSTER INFO", wire.ask("CLUSTER", "INFO")));
      }
      Fields config = Fields.NONE;
      for (String pattern : SETTINGS) {
        config = config.plus(Fields.ofMap("CONFIG GET", wire.ask("CONFIG", "GET", pattern)));
      }
      String own = user(settings.data());
      String user = appUser == null ? own : appUser;
      Rights rights = AclProbe.ofDataNode(wire, user, user.equals(own), Need.ofDataNodes(settings));
      return new Server(address, null, roundTrip, info, config, rights);
    } catch (Silence e) {
      return Server.silent(address, e.trouble());
    }
  }

  Sentinel sentinel(Address address) {
    SentinelSettings sentinels = requireNonNull(settings.sentinel());
    String name = sentinels.service();
    try (Wire wire = wires.open(sentinels.endpoint(), address)) {
      Duration roundTrip = roundTrip(wire);
      Fields info = Fields.ofLines("INFO", wire.ask("INFO"));
      Reply id = wire.ask("SENTINEL", "MYID");
      Reply described = wire.ask("SENTINEL", "MASTER", name);
      boolean unknown =
          described instanceof Reply.Failure error && error.message().contains("No such master");
      Fields service = unknown ? Fields.NONE : Fields.ofMap("SENTINEL MASTER", described);
      // In a failover the leader names the new primary while it still describes the old.
      Address primary =
          wire.ask("SENTINEL", "GET-MASTER-ADDR-BY-NAME", name) instanceof Reply.Array named
              ? Address.of(
                  Decoders.text(named.asList().get(0)), (int) named.asList().get(1).asLong())
              : service.address();
      List<Fields> replicas = members(wire.ask("SENTINEL", "REPLICAS", name));
      List<Fields> peers = members(wire.ask("SENTINEL", "SENTINELS", name));
      Rights rights = AclProbe.ofSentinel(wire, user(sentinels.endpoint()), Need.ofSentinels(name));
      Server server = new Server(address, null, roundTrip, info, Fields.NONE, rights);
      String ownId = id instanceof Reply.Failure ? info.text("run_id") : id.asString();
      return new Sentinel(server, ownId, primary, service, replicas, peers);
    } catch (Silence e) {
      Server server = Server.silent(address, e.trouble());
      return new Sentinel(server, "", null, server.info(), List.of(), List.of());
    }
  }

  /** Returns one node's map of its cluster. */
  ClusterMap clusterMap(Address address) throws Silence {
    try (Wire wire = wires.open(settings.data(), address)) {
      return ClusterMap.parse(address, wire.ask("CLUSTER", "NODES"), wire.ask("CLUSTER", "SLOTS"));
    }
  }

  /** The best of a few, since the first includes the handshake. A refusal takes as long. */
  private static Duration roundTrip(Wire wire) throws Silence {
    long best = Long.MAX_VALUE;
    for (int i = 0; i <= PINGS; i++) {
      long start = System.nanoTime();
      wire.ask("PING");
      best = Math.min(best, System.nanoTime() - start);
    }
    return Duration.ofNanos(best);
  }

  private static List<Fields> members(Reply list) {
    return list instanceof Reply.Failure
        ? List.of()
        : list.asList().stream().map(member -> Fields.ofMap("SENTINEL", member)).toList();
  }

  private static String user(Endpoint side) {
    Credentials credentials = side.credentials().get();
    String name = credentials == null ? null : credentials.username();
    return name == null ? "default" : name;
  }
}
