package dev.holdfast.cli.doctor;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import dev.holdfast.Address;
import dev.holdfast.cli.doctor.Facts.Member;
import dev.holdfast.cli.doctor.Facts.Sentinel;
import dev.holdfast.cli.doctor.Facts.Server;
import dev.holdfast.cli.doctor.Facts.Shard;
import dev.holdfast.cli.doctor.Facts.Standing;
import dev.holdfast.cli.doctor.Wires.Silence;
import dev.holdfast.internal.config.Layout;
import dev.holdfast.internal.config.Settings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the servers of a deployment, starting from its URI, and has each one examined. */
final class Survey {
  private static final int SERVERS_AT_ONCE = 32;

  private final Settings settings;
  private final Examiner examiner;
  private final ExecutorService threads;

  private Survey(Settings settings, Examiner examiner, ExecutorService threads) {
    this.settings = settings;
    this.examiner = examiner;
    this.threads = threads;
  }

  static Facts take(Settings settings, @Nullable String appUser, Duration timeout) {
    ExecutorService threads = Executors.newFixedThreadPool(SERVERS_AT_ONCE);
    try (Wires wires = new Wires(timeout)) {
      Survey survey = new Survey(settings, new Examiner(wires, settings, appUser), threads);
      return switch (settings.layout()) {
        case STANDALONE -> survey.standalone();
        case SENTINEL -> survey.sentinel();
        case CLUSTER -> survey.cluster();
      };
    } finally {
      threads.shutdownNow();
    }
  }

  private Facts standalone() {
    Server seed = examiner.node(settings.seeds().get(0));
    Address followed = seed.info().address("master_host", "master_port");
    Shard shard;
    if (followed == null) {
      shard = shard(new Member(seed, Standing.UNLISTED, false), List.of());
    } else {
      Standing standing = seed.info().is("master_link_status", "up") ? Standing.UP : Standing.DOWN;
      Member primary = new Member(examiner.node(followed), standing, false);
      shard = shard(primary, List.of(new Member(seed, Standing.UNLISTED, false)));
    }
    String gap = shard.primary().server().info().refusal();
    return new Facts(Layout.STANDALONE, "", List.of(), List.of(shard), List.of(), gap);
  }

  private Facts sentinel() {
    String service = requireNonNull(settings.sentinel()).service();
    List<Sentinel> sentinels = sentinels();
    Sentinel newest =
        sentinels.stream()
            .filter(sentinel -> sentinel.primary() != null)
            .max(
                comparingLong((Sentinel sentinel) -> sentinel.service().number("config-epoch"))
                    .thenComparingLong(sentinel -> votesFor(sentinel.primary(), sentinels)))
            .orElse(null);
    if (newest == null) {
      String gap = "no sentinel names a primary";
      return new Facts(Layout.SENTINEL, service, sentinels, List.of(), List.of(), gap);
    }
    Address named = requireNonNull(newest.primary());
    Map<Address, Fields> listed = new LinkedHashMap<>();
    for (Fields replica : newest.replicas()) {
      Address address = replica.address();
      if (address != null && !address.equals(named)) {
        listed.put(address, replica);
      }
    }
    boolean described = named.equals(newest.service().address());
    Standing standing = described ? Facts.standing(newest.service()) : Standing.UP;
    Member primary = new Member(examiner.node(named), standing, false);
    List<Member> replicas =
        each(
            listed.entrySet(),
            replica ->
                new Member(
                    examiner.node(replica.getKey()),
                    Facts.standing(replica.getValue()),
                    replica.getValue().is("slave-priority", "0")));
    List<Shard> shards = List.of(shard(primary, replicas));
    return new Facts(Layout.SENTINEL, service, sentinels, shards, List.of(), null);
  }

  /** Returns the URI's sentinels and those that they know, once each if it has two addresses. */
  private List<Sentinel> sentinels() {
    List<Sentinel> found = new ArrayList<>(each(settings.seeds(), examiner::sentinel));
    List<Address> learned =
        found.stream()
            .flatMap(sentinel -> sentinel.peers().stream())
            .map(Fields::address)
            .filter(address -> address != null && !settings.seeds().contains(address))
            .distinct()
            .toList();
    found.addAll(each(learned, examiner::sentinel));
    Map<String, Sentinel> distinct = new LinkedHashMap<>();
    for (Sentinel sentinel : found) {
      String id = sentinel.id().isEmpty() ? sentinel.server().address().toString() : sentinel.id();
      distinct.putIfAbsent(id, sentinel);
    }
    return List.copyOf(distinct.values());
  }

  private static long votesFor(@Nullable Address primary, List<Sentinel> sentinels) {
    return sentinels.stream().filter(other -> Objects.equals(other.primary(), primary)).count();
  }

  /** Adds the replicas that only the primary knows of, and puts all in a steady order. */
  private Shard shard(Member primary, List<Member> known) {
    List<Address> connected =
        primary.server().info().nested("slave\\d+").stream()
            .map(Fields::address)
            .filter(Objects::nonNull)
            .filter(address -> known.stream().noneMatch(m -> m.server().address().equals(address)))
            .toList();
    List<Member> replicas = new ArrayList<>(known);
    for (Server server : each(connected, examiner::node)) {
      String id = server.info().text("run_id");
      if (id.isEmpty() || known.stream().noneMatch(m -> m.server().info().is("run_id", id))) {
        replicas.add(new Member(server, Standing.UP, false));
      }
    }
    replicas.sort(comparing(replica -> replica.server().address().toString()));
    return new Shard(primary, replicas, 0);
  }

  private Facts cluster() {
    List<Server> silent = new ArrayList<>();
    ClusterMap map = new ClusterMap(List.of(), "no node answered");
    for (Address seed : settings.seeds()) {
      try {
        map = examiner.clusterMap(seed);
      } catch (Silence e) {
        silent.add(Server.silent(seed, e.trouble()));
      }
      if (!map.nodes().isEmpty()) {
        break;
      }
    }
    List<ClusterMap.Node> nodes =
        map.nodes().stream().sorted(comparing(node -> node.address().toString())).toList();
    List<Member> members = each(nodes, this::member);
    List<Shard> shards = new ArrayList<>();
    for (int i = 0; i < nodes.size(); i++) {
      ClusterMap.Node primary = nodes.get(i);
      if (nodes.stream().noneMatch(node -> node.id().equals(primary.follows()))) {
        shards.add(new Shard(members.get(i), replicasOf(primary, nodes, members), primary.slots()));
      }
      silent.removeIf(seed -> seed.address().equals(primary.address()));
    }
    if (nodes.isEmpty() && silent.size() < settings.seeds().size()) {
      silent = each(settings.seeds(), examiner::node);
    }
    return new Facts(Layout.CLUSTER, "", List.of(), shards, silent, map.gap());
  }

  private static List<Member> replicasOf(
      ClusterMap.Node primary, List<ClusterMap.Node> nodes, List<Member> members) {
    List<Member> replicas = new ArrayList<>();
    for (int i = 0; i < nodes.size(); i++) {
      if (nodes.get(i).follows().equals(primary.id())) {
        replicas.add(members.get(i));
      }
    }
    return replicas;
  }

  private Member member(ClusterMap.Node node) {
    boolean failed = node.flags().contains("fail") || node.flags().contains("fail?");
    return new Member(
        examiner.node(node.address()),
        failed ? Standing.DOWN : Standing.UP,
        node.flags().contains("nofailover"));
  }

  /** Works side by side, so that servers that do not answer cost one timeout between them. */
  private <T, R> List<R> each(Collection<T> items, Function<T, R> work) {
    List<CompletableFuture<R>> results =
        items.stream()
            .map(item -> CompletableFuture.supplyAsync(() -> work.apply(item), threads))
            .toList();
    return results.stream().map(CompletableFuture::join).toList();
  }
}
