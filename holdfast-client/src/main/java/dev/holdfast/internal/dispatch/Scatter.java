package dev.holdfast.internal.dispatch;

import static java.util.Objects.requireNonNull;

import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.OutcomeUnknownException;
import dev.holdfast.Reply;
import dev.holdfast.SplitWriteException;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Split;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs a command that concerns several slots or shards as one call for each. */
final class Scatter<T extends @Nullable Object> {
  private final Command<T> command;
  private final Split split;
  private final List<Call<Reply>> calls = new ArrayList<>();

  private Scatter(Command<T> command, Split split) {
    this.command = command;
    this.split = split;
  }

  /** Returns null for a command that is one call. */
  static <T extends @Nullable Object> @Nullable Promise<T> of(
      Dispatcher dispatcher, Command<T> command, CallOptions options) {
    Split split = Split.of(command, dispatcher.topology::oneSlotOfEachShard);
    if (split == null) {
      return null;
    }
    return split.parts().isEmpty()
        ? new Deferred<>(dispatcher, command, options)
        : gather(split, dispatcher, command, options, 0);
  }

  /** Splits a command for every shard over {@code slots}, when some of its time is spent. */
  static <T extends @Nullable Object> Promise<T> over(
      List<Integer> slots,
      Dispatcher dispatcher,
      Command<T> command,
      CallOptions options,
      long deadline) {
    Split split = requireNonNull(Split.of(command, () -> slots));
    return gather(split, dispatcher, command, options, deadline);
  }

  /** A {@code deadline} of zero is set when the calls start. */
  private static <T extends @Nullable Object> Promise<T> gather(
      Split split, Dispatcher dispatcher, Command<T> command, CallOptions options, long deadline) {
    Scatter<T> scatter = new Scatter<>(command, split);
    Gather<T> whole = new Gather<>(dispatcher, scatter.calls, scatter::result);
    for (Split.Part part : split.parts()) {
      Call<Reply> call = new Call<>(dispatcher, part.command(), options);
      call.slot = (short) part.slot();
      call.deadline = deadline;
      whole.adopt(call);
      scatter.calls.add(call);
    }
    return whole;
  }

  private T result() {
    List<Reply> replies = new ArrayList<>();
    for (Call<Reply> call : calls) {
      Throwable failure = call.failure();
      if (failure != null) {
        throw failure((RuntimeException) failure);
      }
      replies.add(call.join());
    }
    return Call.decode(command, split.merge(replies));
  }

  private RuntimeException failure(RuntimeException first) {
    Outcome outcome = Gather.outcome(calls);
    if (outcome == Outcome.NOT_APPLIED) {
      return first;
    }
    Map<Outcome, List<byte[]>> keys = new EnumMap<>(Outcome.class);
    for (Call<Reply> call : calls) {
      Throwable failure = call.failure();
      List<byte[]> list =
          keys.computeIfAbsent(
              failure == null ? Outcome.APPLIED : Outcome.of(failure), o -> new ArrayList<>());
      for (int i = call.command.nextKey(0); i >= 0; i = call.command.nextKey(i + 1)) {
        list.add(call.command.bytes(i));
      }
    }
    long failed = calls.stream().filter(Call::isCompletedExceptionally).count();
    String message =
        "%s was split over the cluster, and %d of its %d parts failed. The first: %s"
            .formatted(command.name(), failed, calls.size(), first.getMessage());
    HoldfastException parts = new SplitWriteException(message, outcome, keys, first);
    return outcome == Outcome.UNKNOWN ? new OutcomeUnknownException(message, parts) : parts;
  }
}
