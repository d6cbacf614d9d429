package dev.holdfast.internal.dispatch;

import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.connection.Fault;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A command for every shard, made while none is known. A {@link Placeholder} keeps its deadline and
 * its place among its thread's calls, until a node has answered and it can be split. Thread-safe.
 */
final class Deferred<T extends @Nullable Object> extends Promise<T> {
  private final Command<T> command;
  private final Placeholder placeholder;
  private final AtomicBoolean settled = new AtomicBoolean();

  // Each side writes one of these and then reads the other, so that no ending is missed.
  private volatile Promise<?> stage;
  private volatile @Nullable Consumer<Promise<?>> ending;

  /** A call that is never routed, so that its thread's later calls wait behind it. */
  static final class Placeholder extends Call<Reply> {
    private final Deferred<?> whole;

    private Placeholder(Deferred<?> whole, String name, CallOptions options) {
      super(whole.dispatcher, Command.read(name), options);
      this.whole = whole;
    }

    @Override
    boolean isUnlearned() {
      return true;
    }

    /** Returns what it must wait for; null while that is an earlier call. For the loop. */
    @Nullable Prerequisite awaited() {
      return dispatcher.room.isBehindOthers(this, null)
          ? null
          : Lookups.ask("the cluster's slots", this, Command.read("PING"), pong -> whole.split());
    }
  }

  @SuppressWarnings({"FutureReturnValueIgnored", "NullAway"}) // A failed future has no value.
  Deferred(Dispatcher dispatcher, Command<T> command, CallOptions options) {
    super(dispatcher);
    this.command = command;
    this.placeholder = new Placeholder(this, command.name(), options);
    this.stage = placeholder;
    placeholder.whenComplete(
        (nothing, failure) -> {
          // Once it is split, only the parts know the outcome.
          if (stage == placeholder) {
            finish(null, failure);
          }
        });
  }

  @Override
  boolean isWrite() {
    return command.isWrite();
  }

  @Override
  void enlist(List<Call<?>> calls, long now) {
    placeholder.enlist(calls, now);
    deadline = placeholder.deadline;
  }

  @Override
  void abort(Fault fault) {
    end(promise -> promise.abort(fault));
  }

  @Override
  void expire() {
    end(Promise::expire);
  }

  @Override
  void cancel() {
    end(Promise::cancel);
  }

  private void end(Consumer<Promise<?>> how) {
    ending = how;
    how.accept(stage);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback is the only reader.
  private void split() {
    List<Integer> slots = dispatcher.topology.oneSlotOfEachShard();
    if (placeholder.isAbandoned() || slots.isEmpty()) {
      return;
    }
    Promise<T> parts =
        Scatter.over(slots, dispatcher, command, placeholder.options, placeholder.deadline);
    parts.whenComplete(this::finish);
    placeholder.detour().settling = true;
    stage = parts;
    Consumer<Promise<?>> how = ending;
    if (how != null) {
      how.accept(parts);
    }
    dispatcher.start(parts);
    if (origin == parts.origin) {
      placeholder.succeed(new Reply.Null()); // The parts would wait behind it.
    }
  }

  private void finish(T value, @Nullable Throwable failure) {
    if (settled.compareAndSet(false, true)) {
      placeholder.succeed(new Reply.Null());
      settle(value, failure);
    }
  }
}
