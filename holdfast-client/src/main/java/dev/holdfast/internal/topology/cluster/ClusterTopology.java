package dev.holdfast.internal.topology.cluster;

import dev.holdfast.Address;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Slots;
import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.connection.Dialer;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.connection.Greeting;
import dev.holdfast.internal.connection.Node;
import dev.holdfast.internal.topology.Shard;
import dev.holdfast.internal.topology.Topology;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Routes by a cluster's {@link SlotTable}, and tells the table and its {@link Refresher} what the
 * calls run into. Owned by the loop.
 */
public final class ClusterTopology implements Topology, Node.Owner {
  private static final Pattern REDIRECT =
      Pattern.compile("(MOVED|ASK) (\\d{1,5}) \\[?(\\S*?)]?:(\\d{1,5})");
  private static final Fault UNCOVERED =
      Fault.of(Kind.NO_PRIMARY, "no node of the cluster has its slot");

  private final Settings settings;
  private final Dialer dialer;
  private final SlotTable table;
  private final Refresher refresher;
  private Runnable news = () -> {};

  // Written by the loop, read by any thread.
  private volatile ClusterShard forKeyless;

  /** Has the slots that no node is known to have. */
  private volatile ClusterShard standIn;

  @SuppressWarnings("NullAway") // Its parts keep it, and use it only once it has started.
  public ClusterTopology(Settings settings, Dialer dialer) {
    this.settings = settings;
    this.dialer = dialer;
    this.table = new SlotTable(dialer, address -> newShard(address, false));
    this.refresher = new Refresher(settings, dialer, table, this::apply);
    this.standIn = newShard(settings.seeds().get(0), true);
    this.forKeyless = standIn;
  }

  @Override
  public void start(Runnable news) {
    this.news = news;
  }

  /** Connections to the shards open when they are first needed. */
  @Override
  public void connect(Consumer<@Nullable Fault> done) {
    refresher.afterNext(done);
  }

  @Override
  public Shard shard(int slot) {
    Shard owner = slot == ANY_SLOT ? forKeyless : table.owner(slot);
    return owner == null ? standIn : owner;
  }

  @Override
  public boolean isSharded() {
    return true;
  }

  @Override
  public List<Integer> oneSlotOfEachShard() {
    return table.oneSlotOfEachShard();
  }

  @Override
  public @Nullable Redirect redirect(Node from, Reply.Failure error) {
    Matcher parts = REDIRECT.matcher(error.message());
    int slot = parts.matches() ? Integer.parseInt(parts.group(2)) : Slots.COUNT;
    if (slot >= Slots.COUNT) {
      return null;
    }
    Address to = SlotMap.address(from.address(), parts.group(3), Integer.parseInt(parts.group(4)));
    if (parts.group(1).equals("ASK")) {
      return new Redirect(slot, table.shardAt(to));
    }
    refresher.request();
    if (table.move(slot, to, from.address())) {
      changed();
    }
    return new Redirect(slot, null);
  }

  @Override
  public void disconnect(boolean replica) {
    table.shards().forEach(shard -> shard.disconnect(replica));
  }

  @Override
  public void rest() {
    refresher.rest();
  }

  @Override
  public void close() {
    refresher.close();
    standIn.close(Fault.CLIENT_CLOSED);
    table.shards().forEach(shard -> shard.close(Fault.CLIENT_CLOSED));
  }

  @Override
  public void mayConnect(Node node, Consumer<@Nullable Fault> decision) {
    if (node == standIn.primary()) {
      refresher.afterNext(whyNoMap -> decision.accept(whyNoMap == null ? UNCOVERED : whyNoMap));
    } else {
      refresher.resume();
      decision.accept(null);
    }
  }

  @Override
  public @Nullable Fault vet(Node node, Greeting greeting) {
    ClusterShard shard = shardLedBy(node);
    if (shard == null) {
      return null;
    }
    if (greeting.replica()) {
      return Fault.of(Kind.NO_PRIMARY, node.address() + " has become a replica");
    }
    shard.doubt.answered();
    return null;
  }

  @Override
  public void troubled(Node node) {
    if (node == standIn.primary()) {
      return; // It is no server, and has just had its refresh.
    }
    if (table.shards().stream().anyMatch(shard -> shard.picker.shun(node))) {
      news.run();
    }
    if (node == forKeyless.primary()) {
      forKeyless = anyShardBut(forKeyless, forKeyless);
    }
    refresher.suspect(node.address());
  }

  @Override
  public void suspected(Node node) {
    refresher.suspect(node.address());
    ClusterShard shard = shardLedBy(node);
    if (shard != null) {
      shard.doubt.ping();
    }
  }

  @Override
  public void silent(Node node) {
    refresher.suspect(node.address());
    ClusterShard shard = shardLedBy(node);
    if (shard != null && shard.promotable() > 0) {
      shard.doubt.raise();
    }
  }

  private @Nullable ClusterShard shardLedBy(Node node) {
    ClusterShard shard = table.find(node.address());
    return shard != null && shard.primary() == node ? shard : null;
  }

  private void apply(SlotMap map) {
    if (table.apply(map)) {
      changed();
    }
  }

  /** Sends the calls that wait for a node back to be routed again. */
  private void changed() {
    ClusterShard old = standIn;
    standIn = newShard(old.address(), true);
    if (table.find(forKeyless.address()) != forKeyless) {
      forKeyless = anyShardBut(old, standIn);
    }
    old.close(Fault.of(Kind.REROUTE, "the slot map has changed"));
    news.run();
  }

  private ClusterShard anyShardBut(ClusterShard unwanted, ClusterShard otherwise) {
    List<ClusterShard> others = table.shards().stream().filter(s -> s != unwanted).toList();
    return others.isEmpty() ? otherwise : others.get(dialer.loop().random().nextInt(others.size()));
  }

  private ClusterShard newShard(Address address, boolean isStandIn) {
    return new ClusterShard(
        address, isStandIn, settings, dialer, this, done -> refresher.askAbout(address, done));
  }
}
