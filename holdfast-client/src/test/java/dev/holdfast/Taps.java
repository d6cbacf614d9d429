package dev.holdfast;

import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Runner;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Lets tests in other packages put their own code under the generated methods. */
public final class Taps {
  private Taps() {}

  /** Returns the blocking methods, over {@code runner} and with scans on {@code nodes}. */
  public static <K, V> BlockingCommands<K, V> blocking(
      Codecs<K, V> codecs, Runner runner, Function<Command<?>, List<Runner>> nodes) {
    return new BlockingCommands<>(codecs) {
      @Override
      <T> T run(Command<T> command) {
        return runner.run(command);
      }

      @Override
      List<Runner> pinned(Command<?> first) {
        return nodes.apply(first);
      }
    };
  }

  /** Returns the future methods, which give each command to {@code sink} and never complete. */
  public static <K, V> FutureCommands<K, V> future(Codecs<K, V> codecs, Consumer<Command<?>> sink) {
    return new FutureCommands<>(codecs) {
      @Override
      <T> CompletableFuture<T> submit(Command<T> command) {
        sink.accept(command);
        return new CompletableFuture<>();
      }
    };
  }

  public static <T> T run(BlockingCommands<?, ?> view, Command<T> command) {
    return view.run(command);
  }

  public static List<Runner> pinned(BlockingCommands<?, ?> view, Command<?> first) {
    return view.pinned(first);
  }
}
