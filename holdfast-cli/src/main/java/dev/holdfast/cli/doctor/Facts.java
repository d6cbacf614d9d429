package dev.holdfast.cli.doctor;

import dev.holdfast.Address;
import dev.holdfast.internal.config.Layout;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the servers said, not yet judged.
 *
 * @param service the Sentinel service, or empty
 * @param strays the addresses in a cluster's URI that gave no map, and are not among its nodes
 * @param gap why the shards may be incomplete
 */
record Facts(
    Layout layout,
    String service,
    List<Sentinel> sentinels,
    List<Shard> shards,
    List<Server> strays,
    @Nullable String gap) {

  /** Why a server gave no answers. */
  record Trouble(Kind kind, String detail) {
    /** How far the connection got. */
    enum Kind {
      UNREACHABLE,
      REFUSED,
      FULL
    }
  }

  /**
   * What a user may not do on a server.
   *
   * @param unknown why that could not be found out, or not in full
   */
  record Rights(String user, List<Need> denied, @Nullable String unknown) {}

  /**
   * One process.
   *
   * @param info {@code INFO}, and in a cluster {@code CLUSTER INFO}
   */
  record Server(
      Address address,
      @Nullable Trouble trouble,
      @Nullable Duration roundTrip,
      Fields info,
      Fields config,
      Rights rights) {

    static Server silent(Address address, Trouble trouble) {
      String why = "no answer";
      Fields none = Fields.refused(why);
      return new Server(address, trouble, null, none, none, new Rights("", List.of(), why));
    }

    boolean answers() {
      return trouble == null;
    }

    boolean isUnreachable() {
      return trouble != null && trouble.kind() == Trouble.Kind.UNREACHABLE;
    }
  }

  /** What the deployment itself thinks of a server. */
  enum Standing {
    UP,
    DOWN,
    /** Only the URI names it. */
    UNLISTED
  }

  /**
   * A data node in its place.
   *
   * @param barred whether the sentinels or the cluster know that it must never be promoted
   */
  record Member(Server server, Standing standing, boolean barred) {}

  /** A primary and its replicas. It has slots only in a cluster. */
  record Shard(Member primary, List<Member> replicas, int slots) {
    Stream<Member> members() {
      return Stream.concat(Stream.of(primary), replicas.stream());
    }

    /** Returns the primary's line about a replica that is connected to it, or none. */
    Fields linkTo(Member replica) {
      return primary.server().info().nested("slave\\d+").stream()
          .filter(link -> replica.server().address().equals(link.address()))
          .findFirst()
          .orElse(Fields.NONE);
    }

    /** Returns how many bytes of the primary's stream a replica lacks, or -1 if that is unknown. */
    long bytesBehind(Member replica) {
      long written = primary.server().info().number("master_repl_offset");
      long own = replica.server().info().number("slave_repl_offset");
      long has = own >= 0 ? own : linkTo(replica).number("offset");
      return written < 0 || has < 0 || followsAnother(replica) ? -1 : Math.max(0, written - has);
    }

    /** Addresses have aliases, but one history has one replication id. */
    boolean followsAnother(Member replica) {
      Fields theirs = replica.server().info();
      Fields ours = primary.server().info();
      return theirs.is("master_link_status", "up")
          && ours.has("master_replid")
          && !theirs.is("master_replid", ours.text("master_replid"));
    }
  }

  /**
   * A sentinel, and its view of the service.
   *
   * @param primary whom it names, or null if it does not know the service or would not say
   * @param service its reply to {@code SENTINEL MASTER}
   */
  record Sentinel(
      Server server,
      String id,
      @Nullable Address primary,
      Fields service,
      List<Fields> replicas,
      List<Fields> peers) {

    /** Returns whether it answered, and has no such service. */
    boolean lacksService() {
      return primary == null && service.refusal() == null;
    }

    boolean isListedAs(Fields peer) {
      return server.address().equals(peer.address()) || (!id.isEmpty() && peer.is("runid", id));
    }
  }

  /** Returns the standing that a sentinel's flags give a server. */
  static Standing standing(Fields listed) {
    return listed.flagged("s_down", "o_down", "disconnected") ? Standing.DOWN : Standing.UP;
  }

  /** Returns what the other sentinels think of one. */
  Standing standing(Sentinel sentinel) {
    return sentinels.stream()
        .flatMap(other -> other.peers().stream().filter(sentinel::isListedAs))
        .map(Facts::standing)
        .sorted()
        .findFirst()
        .orElse(Standing.UNLISTED);
  }

  List<Server> nodes() {
    return shards.stream().flatMap(Shard::members).map(Member::server).toList();
  }

  List<Server> servers() {
    return Stream.of(sentinels.stream().map(Sentinel::server).toList(), nodes(), strays)
        .flatMap(List::stream)
        .toList();
  }

  /** Returns the sentinels that name a primary. */
  List<Sentinel> informed() {
    return sentinels.stream().filter(sentinel -> sentinel.primary() != null).toList();
  }
}
