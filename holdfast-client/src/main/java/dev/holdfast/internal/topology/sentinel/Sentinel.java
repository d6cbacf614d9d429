package dev.holdfast.internal.topology.sentinel;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.holdfast.Address;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoders;
import dev.holdfast.internal.config.SentinelSettings;
import dev.holdfast.internal.connection.Connection;
import dev.holdfast.internal.connection.Dialer;
import dev.holdfast.internal.connection.Fault;
import dev.holdfast.internal.connection.Fault.Kind;
import dev.holdfast.internal.connection.Query;
import dev.holdfast.internal.io.Loop;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The client's dealings with one sentinel. While watching, one connection carries its events and
 * the polls; otherwise each question has a connection of its own. Owned by the loop.
 */
final class Sentinel {
  private static final long RECONNECT_PAUSE = MILLISECONDS.toNanos(250);

  /** Hears what the sentinel says. */
  interface Observer {
    /** It has a new view, or has lost its view. */
    void updated(Sentinel sentinel);

    void published(Sentinel sentinel, Notice notice);
  }

  final Address address;
  final boolean seed;

  private final Dialer dialer;
  private final Loop loop;
  private final SentinelSettings settings;
  private final Observer observer;

  /** What its refusals cost, as far as that has been reported and still holds. */
  private final Set<String> losses = new HashSet<>();

  private @Nullable Runnable waiting;
  private @Nullable Connection watch;
  private @Nullable Question question;
  private Loop.Timer nextPoll = Loop.Timer.NONE;
  private boolean watching;
  private boolean closed;
  private @Nullable View view;
  private @Nullable Fault fault;
  private long heardAt;

  Sentinel(
      Address address, boolean seed, Dialer dialer, SentinelSettings settings, Observer observer) {
    this.address = address;
    this.seed = seed;
    this.dialer = dialer;
    this.loop = dialer.loop();
    this.settings = settings;
    this.observer = observer;
  }

  /** Returns its last answer, or null if it has failed since. */
  @Nullable View view() {
    return view;
  }

  /** Returns why it has no view, or null if it has one or was never asked. */
  @Nullable Fault fault() {
    return fault;
  }

  /** Returns whether it has no view because of what it said, and not for want of an answer. */
  boolean isDiscredited() {
    return fault != null && fault.kind() != Kind.CONNECTION;
  }

  /** Returns when it last answered or failed. */
  long heardAt() {
    return heardAt;
  }

  void watch(boolean on) {
    watching = on;
    nextPoll.cancel();
    Connection old = watch;
    if (on) {
      poll();
    } else if (old != null) {
      watch = null;
      if (question != null && question.carrier == old) {
        old.retire();
      } else {
        old.close(); // At most a health check is owed, which a silent sentinel never answers.
      }
    }
  }

  /**
   * Runs {@code done} when it has answered a question that is not yet asked, or has failed. It
   * replaces an asker that still waits, so that a silent sentinel collects none.
   */
  void ask(Runnable done) {
    waiting = done;
    poll();
  }

  void close() {
    closed = true;
    watch(false);
    if (question != null) {
      question.fail(Fault.CLIENT_CLOSED);
    }
  }

  private void poll() {
    if (question == null && !closed) {
      nextPoll.cancel();
      question = new Question();
      question.start();
    }
  }

  private Connection connect() {
    Connection connection = seed ? dialer.toSeed(address) : dialer.toAnnounced(address);
    connection.open();
    return connection;
  }

  private void published(List<Reply> message) {
    Notice notice =
        message.size() == 4
            ? Notice.parse(
                Decoders.text(message.get(2)), Decoders.text(message.get(3)), settings.service())
            : null;
    if (notice != null) {
      if (question != null) {
        question.outdated = true;
      }
      observer.published(this, notice);
      poll();
    }
  }

  private void watchClosed(Connection connection, Fault cause) {
    if (watch == connection) {
      watch = null;
      if (question == null) {
        settle(null, cause);
        pollIn(RECONNECT_PAUSE);
      }
    }
  }

  private void settle(@Nullable View newView, @Nullable Fault newFault) {
    view = newView;
    fault = newFault;
    heardAt = loop.now();
    if (!closed) {
      observer.updated(this);
    }
  }

  private void report(Fault trouble) {
    dialer.events().connectFailed(address, trouble.toException());
  }

  /** Reports a refusal that leaves the sentinel of some use: once, and not at every poll. */
  private void reportIfRefused(Reply reply, String loss) {
    if (!(reply instanceof Reply.Failure error)) {
      losses.remove(loss);
    } else if (losses.add(loss)) {
      Fault refusal = Fault.server(address, error);
      report(refusal.withDetail(loss + ": " + refusal.detail()));
    }
  }

  private void pollIn(long nanos) {
    nextPoll.cancel();
    if (watching) {
      nextPoll = loop.schedule(nanos, this::poll);
    }
  }

  /** One poll, from its connection to its answer. */
  private final class Question {
    private final @Nullable Runnable served = waiting;
    private Loop.Timer timeout = Loop.Timer.NONE;
    private @Nullable Connection carrier;

    /** Whether an event came meanwhile, which the answer may not yet show. */
    boolean outdated;

    void start() {
      waiting = null;
      if (!settings.queryTimeout().isZero()) {
        String detail =
            "the sentinel "
                + address
                + " gave no answer in "
                + settings.queryTimeout().toMillis()
                + " ms";
        timeout =
            loop.schedule(
                settings.queryTimeout().toNanos(), () -> fail(Fault.of(Kind.CONNECTION, detail)));
      }
      if (watching && watch == null) {
        subscribe();
      } else {
        query();
      }
    }

    /** Events are subscribed to before the poll, so that none falls between the two. */
    private void subscribe() {
      Connection connection = connect();
      watch = connection;
      carrier = connection;
      connection.subscribe(Sentinel.this::published);
      connection.onClose(cause -> watchClosed(connection, cause));
      send(List.of(Command.read("PSUBSCRIBE").arg("*")), replies -> subscribed(replies.get(0)));
    }

    private void subscribed(Reply reply) {
      // Polls still work, but nobody may believe that failovers are seen coming.
      reportIfRefused(reply, "it will not send its events, so a failover is seen only by polling");
      if (carrier != null && !carrier.greeting().resp3()) {
        carrier = null; // In RESP2 a subscribed connection takes no questions.
      }
      query();
    }

    private void query() {
      if (carrier == null) {
        carrier = watch != null && watch.greeting().resp3() ? watch : connect();
      }
      outdated = false;
      send(View.questions(settings.service()), this::answered);
    }

    private void send(List<Command<?>> commands, Consumer<List<Reply>> then) {
      Consumer<List<Reply>> ifCurrent =
          replies -> {
            try {
              if (question == this) {
                then.accept(replies);
              }
            } catch (RuntimeException e) {
              // The query has had its replies, so its connection would give it no other ending.
              String detail = "cannot read the answer of the sentinel " + address + " (" + e + ")";
              fail(Fault.of(Kind.PROTOCOL, detail, e));
              throw e;
            }
          };
      if (carrier != null) {
        carrier.send(new Query(commands, ifCurrent, this::fail));
      }
    }

    private void answered(List<Reply> replies) {
      if (replies.get(0) instanceof Reply.Failure error) {
        refused(error);
      } else if (replies.get(1) instanceof Reply.Failure error) {
        refused(error);
      } else if (outdated) {
        query();
      } else {
        View answer = View.parse(replies);
        reportIfRefused(
            replies.get(2),
            "it will not list the replicas, so unless another sentinel does, replica() reads from"
                + " the primary and no allReplicas write is acknowledged");
        reportIfRefused(
            replies.get(3), "it will not list the other sentinels, so their events may be missed");
        boolean lonely = answer.otherSentinels() < settings.minOtherSentinels();
        String detail =
            "the sentinel %s knows %d other sentinels, and minOtherSentinels is %d"
                .formatted(address, answer.otherSentinels(), settings.minOtherSentinels());
        if (lonely) {
          dismiss(Fault.of(Kind.NO_PRIMARY, detail));
        } else {
          end(answer, null);
        }
      }
    }

    private void refused(Reply.Failure error) {
      if (!error.message().contains("No such master")) {
        String hint =
            error.message().contains("unknown command") ? ", so it is not a sentinel" : "";
        Fault refusal = Fault.server(address, error);
        dismiss(Fault.of(Kind.NO_PRIMARY, refusal.detail() + hint).forGood());
        return;
      }
      send(
          List.of(Command.read("SENTINEL").arg("MASTERS")),
          replies -> {
            List<Reply> all =
                replies.get(0) instanceof Reply.Failure ? List.of() : replies.get(0).asList();
            List<String> names =
                all.stream()
                    .map(s -> Decoders.text(s.asMap().getOrDefault("name", new Reply.Status("?"))))
                    .sorted()
                    .toList();
            String detail =
                "the sentinel %s knows no service named \"%s\", only %s"
                    .formatted(address, settings.service(), names);
            dismiss(Fault.of(Kind.NO_PRIMARY, detail).forGood());
          });
    }

    /** Its connection is sound, so nothing else would tell that this sentinel is of no use. */
    private void dismiss(Fault cause) {
      report(cause);
      end(null, cause);
    }

    void fail(Fault cause) {
      if (question == this) {
        Connection failed = carrier;
        carrier = null;
        if (failed != null) {
          failed.close(cause);
        }
        end(null, cause);
      }
    }

    private void end(@Nullable View answer, @Nullable Fault cause) {
      if (question != this) {
        return;
      }
      question = null;
      timeout.cancel();
      if (carrier != null && carrier != watch) {
        carrier.close();
      }
      settle(answer, cause);
      if (served != null) {
        served.run();
      }
      if (waiting != null) {
        poll();
      } else if (question == null) {
        long interval = settings.pollInterval().toNanos();
        pollIn(watch == null ? Math.min(interval, RECONNECT_PAUSE) : interval);
      }
    }
  }
}
