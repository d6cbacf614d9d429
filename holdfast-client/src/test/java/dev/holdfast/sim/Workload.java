package dev.holdfast.sim;

import static dev.holdfast.sim.World.MS;

import dev.holdfast.AsyncRedis;
import dev.holdfast.Batch;
import dev.holdfast.Codec;
import dev.holdfast.Delivery;
import dev.holdfast.Redis;
import dev.holdfast.Reply;
import dev.holdfast.Script;
import dev.holdfast.SimulatedClients;
import dev.holdfast.command.KeyValue;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.dispatch.BlockingCaller;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The application: it makes calls of every kind, and gives up on some. It is never on the loop. */
final class Workload {
  private static final Script PUSH = Script.of("return redis.call('RPUSH', KEYS[1], ARGV[1])");
  private static final Script PUSH_AND_FAIL =
      Script.of("redis.call('RPUSH', KEYS[1], ARGV[1]) return {err = 'OOM says the script'}");

  /** The loop looks at deadlines at most once a millisecond. */
  private static final long DEADLINE_SLACK = 3 * MS;

  private static final Duration BLOCK_TIME = Duration.ofMillis(300);

  private static final Codec<String> UNREADABLE =
      new Codec<>() {
        @Override
        public byte[] encode(String value) {
          return Codec.STRING.encode(value);
        }

        @Override
        public String decode(byte[] bytes) {
          throw new AssertionError("The codec is broken.");
        }
      };

  private final World world;
  private final Deployment deployment;
  private final Audit audit;
  private final List<String> tags;

  Workload(Deployment deployment) {
    this.world = deployment.world;
    this.deployment = deployment;
    this.audit = deployment.audit;
    this.tags = Deployment.TAGS.subList(0, deployment instanceof FakeCluster ? 3 : 1);
  }

  /** Makes a few calls through one view, close together. */
  void burst(Client client) {
    Client.View view = world.pick(client.views);
    long delay = 0;
    for (int i = world.between(1, 3); i > 0; i--) {
      world.after(delay, () -> act(view));
      delay += world.chance(0.5) ? 0 : world.millis(0.01, 20);
    }
  }

  /** Makes one write that nobody gives up on. */
  Op push(Client.View view) {
    Op op = audit.newOp(Op.Kind.PUSH, tags.get(0), view);
    follow(op, send(op, view.redis().async()));
    return op;
  }

  private void act(Client.View view) {
    world.countIf(
        view.client().knowledge.knowsOfAttempt(), Situation.CALL_MADE_DURING_KNOWN_ATTEMPT);
    int dice = world.between(0, 99);
    if (dice < 12) {
      batch(view, false);
    } else if (dice < 22) {
      batch(view, true);
    } else if (dice < 36) {
      blockingCall(view);
    } else if (dice < 42 && view.delivery() != Delivery.EXACTLY_ONCE) {
      pop(view);
    } else {
      Op op = audit.newOp(randomKind(), world.pick(tags), view);
      Redis<String, String> redis = view.redis();
      if (op.kind == Op.Kind.READ && world.chance(0.3)) {
        redis = view.client().holdfast.replica().withTimeout(Duration.ofNanos(view.timeout()));
        redis = world.chance(0.2) ? redis.withCodecs(Codec.STRING, UNREADABLE) : redis;
      }
      single(op, send(op, redis.async()));
    }
  }

  private Op.Kind randomKind() {
    int dice = world.between(0, 99);
    if (dice < 70) {
      return dice < 50 ? Op.Kind.PUSH : Op.Kind.READ;
    } else if (dice < 88) {
      return dice < 80 ? Op.Kind.ADD : Op.Kind.SCRIPT;
    }
    return dice < 93 ? Op.Kind.RAW_PUSH : dice < 97 ? Op.Kind.WRONG_TYPE : Op.Kind.BROKEN_SCRIPT;
  }

  private static CompletableFuture<?> send(Op op, AsyncRedis<String, String> redis) {
    return switch (op.kind) {
      case PUSH, WRONG_TYPE -> redis.rpush(op.key, op.id);
      case RAW_PUSH -> redis.call("RPUSH", op.key, op.id);
      case SCRIPT, BROKEN_SCRIPT -> redis.eval(script(op), List.of(op.key), op.id);
      case ADD -> redis.incrby(op.key, Long.parseLong(op.id));
      case POP -> redis.blpop(BLOCK_TIME, op.key);
      case READ -> redis.get(op.key);
    };
  }

  private static CompletableFuture<?> queue(Op op, Batch<String, String> batch) {
    return switch (op.kind) {
      case RAW_PUSH -> batch.call("RPUSH", op.key, op.id);
      case SCRIPT, BROKEN_SCRIPT -> batch.eval(script(op), List.of(op.key), op.id);
      case ADD -> batch.incrby(op.key, Long.parseLong(op.id));
      case READ -> batch.get(op.key);
      default -> batch.rpush(op.key, op.id);
    };
  }

  private static Script script(Op op) {
    return op.kind == Op.Kind.SCRIPT ? PUSH : PUSH_AND_FAIL;
  }

  private void pop(Client.View view) {
    Op op = audit.newOp(Op.Kind.POP, world.pick(tags), view);
    world.after(world.millis(0.1, 600), () -> supply(op));
    Redis<String, String> redis = view.redis();
    single(
        op,
        send(op, (world.chance(0.2) ? redis.withCodecs(Codec.STRING, UNREADABLE) : redis).async()));
  }

  /** Gives a pop two elements, so that a second run of it would show. */
  private void supply(Op op) {
    DataNode primary = deployment.primaryOf(op.key);
    if (primary.isRunning()) {
      List<String> push = List.of("RPUSH", op.key, "first of " + op.id, "second of " + op.id);
      long now = world.now();
      primary.data.change(store -> store.run(push, now));
    }
  }

  private void blockingCall(Client.View view) {
    // Only a blocking call sends a script by its hash, which the server may have forgotten.
    boolean scripted = world.chance(0.5);
    Op op = audit.newOp(scripted ? Op.Kind.SCRIPT : Op.Kind.PUSH, world.pick(tags), view);
    op.blocking = true;
    Command<Reply> command =
        scripted
            ? Command.write("EVALSHA").script(PUSH.source()).arg(PUSH.sha1()).arg(1)
            : Command.write("RPUSH");
    command.key(Codec.STRING, op.key).arg(op.id);
    CompletableFuture<Reply> call =
        BlockingCaller.start(
            view.client().engine.dispatcher(), command, SimulatedClients.options(view.redis()));
    if (view.timeout() > 0) {
      world.after(view.timeout(), () -> BlockingCaller.expire(call));
    }
    single(op, call);
  }

  private void single(Op op, CompletableFuture<?> call) {
    Client client = op.view.client();
    follow(op, call);
    if (!call.isDone()) {
      // In a cluster each shard has a bound of its own.
      if (++client.pendingCalls > client.maxPendingCalls && tags.size() == 1) {
        world.fail(Rule.BOUNDED, client + " holds " + client.pendingCalls + " calls");
      }
      call.whenComplete((value, failure) -> client.pendingCalls--);
    }
    perhapsGiveUp(op, call);
  }

  private void batch(Client.View view, boolean atomic) {
    Batch<String, String> batch = atomic ? view.redis().transaction() : view.redis().pipeline();
    String tag = world.pick(tags);
    List<Op> ops = new ArrayList<>();
    for (int i = world.between(1, 4); i > 0; i--) {
      Op op = audit.newOp(randomKind(), atomic ? tag : world.pick(tags), view);
      ops.add(op);
      follow(op, queue(op, batch));
    }
    world.log(() -> "those " + ops.size() + " are a " + (atomic ? "transaction" : "pipeline"));
    CompletableFuture<?> whole = batch.executeAsync();
    audit.batch(ops, atomic, whole);
    perhapsGiveUp(ops.get(0), whole);
  }

  private void follow(Op op, CompletableFuture<?> call) {
    call.whenComplete((value, failure) -> audit.ended(op, text(value), failure));
    if (world.chance(0.05)) {
      call.thenRun(
          () -> {
            throw new AssertionError("The callback is broken.");
          });
    }
    if (op.view.timeout() > 0) {
      long limit = op.view.timeout() + (op.kind == Op.Kind.POP ? BLOCK_TIME.toNanos() : 0);
      world.after(
          limit + DEADLINE_SLACK,
          () -> {
            if (!op.ended) {
              world.fail(Rule.BOUNDED, op + " has outlived its deadline");
            }
          });
    }
  }

  private void perhapsGiveUp(Op op, CompletableFuture<?> call) {
    if (!world.chance(0.15)) {
      return;
    }
    boolean interrupt = op.blocking || world.chance(0.3);
    world.after(
        world.millis(0.005, 200),
        () -> {
          if (call.isDone()) {
            return;
          }
          world.log(() -> op.id + (interrupt ? " is interrupted" : " is cancelled"));
          if (interrupt) {
            world.countIf(!op.attempts.isEmpty(), Situation.INTERRUPTED_IN_FLIGHT);
            BlockingCaller.interrupt(call);
          } else {
            world.countIf(!op.attempts.isEmpty(), Situation.CANCELLED_IN_FLIGHT);
            call.cancel(true);
          }
        });
  }

  private static String text(Object value) {
    if (value instanceof KeyValue<?, ?> popped) {
      return List.of(popped.key(), popped.value()).toString();
    }
    return value instanceof Reply reply && !reply.isNull()
        ? reply.asString()
        : String.valueOf(value);
  }
}
