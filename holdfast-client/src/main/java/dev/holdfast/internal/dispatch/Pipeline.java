package dev.holdfast.internal.dispatch;

import static java.util.Objects.requireNonNull;

import dev.holdfast.BatchException;
import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.OutcomeUnknownException;
import dev.holdfast.Reply;
import dev.holdfast.WatchConflictException;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Refusals;
import dev.holdfast.internal.connection.Fault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The commands of one batch, from their queueing to their results. For one thread. */
public final class Pipeline {
  private static final Fault DISCARDED =
      Fault.of(Fault.Kind.CLOSED, "its batch was closed before execute()");
  private static final Command<?> NAME = Command.read("The batch");

  private final Dispatcher dispatcher;
  private final CallOptions options;
  private final boolean atomic;
  private final List<Promise<?>> parts = new ArrayList<>();
  private final Gather<List<@Nullable Object>> whole;
  private final List<Call<?>> members = new ArrayList<>();
  private boolean used;

  @SuppressWarnings("NullAway") // The method is only called once this is built.
  public Pipeline(Dispatcher dispatcher, CallOptions options, boolean atomic) {
    this.dispatcher = dispatcher;
    this.options = options;
    this.atomic = atomic;
    this.whole = new Gather<>(dispatcher, parts, this::results);
  }

  public <T extends @Nullable Object> CompletableFuture<T> add(Command<T> command) {
    checkUnused();
    if (command.isBlocking() && !atomic) {
      command.refused(
          Refusals.of(
              command,
              "a blocking command needs a connection of its own. Call it outside the pipeline"));
    }
    Promise<T> part =
        atomic ? new Call<>(dispatcher, command, options) : dispatcher.promise(command, options);
    if (!atomic) {
      whole.adopt(part);
    }
    parts.add(part);
    return part;
  }

  public List<@Nullable Object> execute() {
    if (dispatcher.loop.inLoop()) {
      discard();
      throw Refusals.of(NAME, Failures.ON_IO_THREAD);
    }
    return dispatcher.await(seal(), NAME);
  }

  public CompletableFuture<List<@Nullable Object>> executeAsync() {
    return dispatcher.start(seal());
  }

  boolean isUsed() {
    return used;
  }

  /** Fails the futures, unless the batch has been executed. */
  public void discard() {
    if (!used) {
      used = true;
      for (Promise<?> part : parts) {
        part.abort(DISCARDED);
        if (!part.isDone()) {
          part.forgo();
        }
      }
    }
  }

  /** Sends a watched transaction, after showing it to {@code observer}, and waits for it. */
  void commit(Consumer<Transaction> observer) {
    checkUnused();
    used = true;
    Transaction transaction = transaction();
    Promise<?> outer = around(transaction);
    observer.accept(transaction);
    dispatcher.await(outer, NAME);
  }

  /** Makes the transaction of the queued commands. */
  private Transaction transaction() {
    List<Command<?>> commands = new ArrayList<>();
    for (Promise<?> part : parts) {
      // From here a member cannot be taken back by itself, and its cancel leaves it in doubt.
      if (part instanceof Call<?> call && call.start() && call.markSent()) {
        call.deadline = CallOptions.NO_DEADLINE;
        members.add(call);
        commands.add(call.command);
      }
    }
    Transaction transaction = new Transaction(dispatcher, commands, options, Multi.Ending.EXEC);
    if (members.size() < parts.size()) {
      transaction.command.refused(
          Refusals.of(
              transaction.command,
              "one of its commands was cancelled, and a transaction runs whole or not at all"));
    }
    return transaction;
  }

  /** Returns the results of an ended batch, or throws its failure. */
  private List<@Nullable Object> results() {
    @Nullable Object[] values = new Object[parts.size()];
    @Nullable Throwable[] failures = null;
    for (int i = 0; i < values.length; i++) {
      Throwable failure = parts.get(i).failure();
      if (failure == null) {
        values[i] = parts.get(i).join();
      } else {
        failures = failures == null ? new Throwable[values.length] : failures;
        failures[i] = failure;
      }
    }
    if (failures != null) {
      throw failure(Arrays.asList(values), Arrays.asList(failures));
    }
    return Collections.unmodifiableList(Arrays.asList(values));
  }

  private HoldfastException failure(
      List<@Nullable Object> values, List<@Nullable Throwable> failures) {
    Outcome outcome = Gather.outcome(parts);
    BatchException failure = new BatchException(outcome, values, failures);
    return outcome == Outcome.UNKNOWN
        ? new OutcomeUnknownException(String.valueOf(failure.getMessage()), failure)
        : failure;
  }

  private Promise<List<@Nullable Object>> seal() {
    checkUnused();
    if (options.lease() != null) {
      throw new IllegalStateException(
          "watch() executes this batch itself, when the block returns.");
    }
    used = true;
    if (atomic) {
      return around(transaction());
    }
    // A promise wakes the thread that made it, and the batch may have been handed on since.
    return whole.origin == Thread.currentThread() ? whole : around(whole, this::results);
  }

  private Promise<List<@Nullable Object>> around(Transaction transaction) {
    return around(transaction, () -> transactionResults(transaction));
  }

  private Promise<List<@Nullable Object>> around(
      Promise<?> inner, Supplier<List<@Nullable Object>> result) {
    Gather<List<@Nullable Object>> outer = new Gather<>(dispatcher, List.of(inner), result);
    outer.adopt(inner);
    return outer;
  }

  /** Hands an ended transaction's reply or failure to its commands, and returns their results. */
  private List<@Nullable Object> transactionResults(Transaction transaction) {
    Throwable failure = transaction.failure();
    if (failure != null) {
      members.forEach(member -> member.fail(outcome -> failure));
      throw (RuntimeException) failure;
    }
    if (transaction.join().isNull()) {
      String message = "The transaction did not run: a watched key changed, or the watch was lost.";
      RuntimeException conflict = new WatchConflictException(message, Outcome.NOT_APPLIED, null);
      RuntimeException told =
          transaction.isInDoubt()
              ? new OutcomeUnknownException(
                  "The transaction may or may not have run: its reply was lost.", conflict)
              : conflict;
      members.forEach(member -> member.fail(outcome -> told));
      throw conflict;
    }
    List<Reply> replies = transaction.join().asList();
    // Under AT_LEAST_ONCE, a command that failed this time may have run in an earlier attempt.
    boolean doubt = transaction.isInDoubt() && transaction.guard == null;
    for (int i = 0; i < replies.size(); i++) {
      Call<?> member = members.get(i);
      if (replies.get(i) instanceof Reply.Failure error) {
        member.markIdle(doubt || !ServerErrors.provesNotRun(error, member.command.isScript()));
        member.abort(Fault.server(requireNonNull(transaction.conduit).node.address(), error));
      } else {
        member.succeed(replies.get(i));
      }
    }
    return results();
  }

  private void checkUnused() {
    if (used) {
      throw new IllegalStateException("This batch has been executed or closed. Make a new one.");
    }
  }
}
