package dev.holdfast.cli.drill;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.testkit.Trap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Pushes messages to listener processes while it kills them, loses replies and fails the primary
 * over. A message survives if a handler finished it, or it is a dead letter.
 */
final class QueueDrill implements AutoCloseable {
  static final String LIST = "drill:jobs";

  /** Of the producer and of the listeners. */
  static final Setting SETTING =
      new Setting(
          "listener", Delivery.EXACTLY_ONCE, Durability.allReplicas(1), Duration.ofSeconds(30));

  private static final int LISTENERS = 3;
  private static final int MESSAGES_PER_KILL = 5_000;
  private static final int MESSAGES_PER_LOST_REPLY = 100;
  private static final Duration DRAIN = Duration.ofSeconds(45);

  /** One script, so that a message on its way between two keys is not missed. */
  private static final String COUNT_UNFINISHED =
      """
      local count = 0
      for _, key in ipairs(redis.call('KEYS', ARGV[1] .. '*')) do
        if key:find(':retries$') then count = count + redis.call('ZCARD', key)
        elseif key == ARGV[1] or key:find('|processing') then count = count + redis.call('LLEN', key)
        end
      end
      return count
      """;

  private final Stage stage;
  private final Servers servers;
  private final int messages;
  private final Census survivors;
  private final List<ListenerProcess> listeners = new ArrayList<>();

  private QueueDrill(Stage stage, int messages) {
    this.stage = stage;
    this.servers = stage.servers();
    this.messages = messages;
    this.survivors = new Census(messages);
  }

  static Trial run(Stage stage, int messages) {
    try (QueueDrill drill = new QueueDrill(stage, messages)) {
      return drill.run();
    }
  }

  @Override
  public void close() {
    while (!listeners.isEmpty()) {
      listeners.remove(0).close();
    }
  }

  private Trial run() {
    for (int i = 0; i < LISTENERS; i++) {
      listeners.add(new ListenerProcess(servers, this::survived));
    }
    listeners.forEach(ListenerProcess::awaitReady);
    stage.begin(List.of(new Producer()), messages);
    Load load = stage.loads().get(0);
    CompletableFuture<List<Trap>> cuts = Waits.inBackground("cuts", () -> loseReplies(load));
    // The kills are spread over what is left after the lead-in, with the failover among them.
    int kills = Math.max(LISTENERS, messages / MESSAGES_PER_KILL);
    long first = load.issued();
    for (int i = 0; i < kills; i++) {
      awaitIssued(load, first + (messages - first) * i / kills);
      replace(i % LISTENERS);
      if (i == kills / 2) {
        new Scenarios(stage, LIST).failover();
      }
    }
    long lostReplies = Waits.resultOf(cuts).stream().filter(Trap::hasSprung).count();
    awaitIssued(load, messages);
    stage.mark("all messages are pushed; " + Formats.count(lostReplies) + " replies were lost");
    return stage.finish(Fault.QUEUE.toString(), finished -> drain());
  }

  private void replace(int index) {
    listeners.get(index).awaitReady();
    stage.mark("kill -9 listener " + (index + 1) + ", and start another");
    listeners.get(index).close();
    listeners.set(index, new ListenerProcess(servers, this::survived));
  }

  /** Each trap takes the next request that names the queue, from the producer or a listener. */
  private List<Trap> loseReplies(Load load) {
    List<Trap> traps = new ArrayList<>();
    for (long next = load.issued(); next < messages; next += MESSAGES_PER_LOST_REPLY) {
      awaitIssued(load, next);
      traps.add(servers.group().proxyOf(servers.primaryOf(LIST)).loseNextReply(LIST));
    }
    return traps;
  }

  private static void awaitIssued(Load load, long count) {
    while (load.issued() < count) {
      long before = load.issued();
      Waits.until("the producer to go on", () -> load.issued() > before || before >= count);
    }
  }

  private Census drain() {
    Waits.within(DRAIN, () -> unfinished() == 0);
    listeners.forEach(ListenerProcess::checkAlive);
    close();
    long handled = survivors.size();
    for (Object key : (List<?>) servers.primaryOf(LIST).call("KEYS", LIST + "*:dead")) {
      servers.readList(key.toString(), this::survived);
    }
    long left = unfinished();
    String tally =
        Formats.format("%,d handled, %,d dead letters", handled, survivors.size() - handled);
    stage.mark("the listeners have finished: " + tally);
    stage.add(
        new Check(
            "queue: nothing is left waiting or in flight",
            left == 0,
            left == 0 ? tally : Formats.count(left) + " left"));
    return survivors;
  }

  private long unfinished() {
    return (Long) servers.primaryOf(LIST).call("EVAL", COUNT_UNFINISHED, 0, LIST);
  }

  private synchronized void survived(String message) {
    survivors.add(message);
  }

  private static final class Producer implements Subject {
    @Override
    public String name() {
      return SETTING.name();
    }

    @Override
    public Client connect(Target target) {
      return new Setting.Connected(SETTING.open(target)) {
        @Override
        public void write(String key, String id) {
          redis.primary().lpush(LIST, id);
        }
      };
    }
  }
}
