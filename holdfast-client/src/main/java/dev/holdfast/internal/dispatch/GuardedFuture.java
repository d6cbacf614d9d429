package dev.holdfast.internal.dispatch;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A future that throws where waiting for it would hang, as do those that depend on it. */
abstract class GuardedFuture<T extends @Nullable Object> extends CompletableFuture<T> {
  /** Throws if this thread would wait in vain. */
  abstract void checkWaitable();

  @Override
  public final T get() throws InterruptedException, ExecutionException {
    checkUnlessDone();
    return super.get();
  }

  @Override
  public final T get(long timeout, TimeUnit unit)
      throws InterruptedException, ExecutionException, TimeoutException {
    checkUnlessDone();
    return super.get(timeout, unit);
  }

  @Override
  public final T join() {
    checkUnlessDone();
    return super.join();
  }

  @Override
  public <U> CompletableFuture<U> newIncompleteFuture() {
    return new Dependent<>(this);
  }

  /** For a future that some other thread is known to be completing. */
  final T joinUnchecked() {
    return super.join();
  }

  private void checkUnlessDone() {
    if (!isDone()) {
      checkWaitable();
    }
  }

  private static final class Dependent<T> extends GuardedFuture<T> {
    private final GuardedFuture<?> root;

    Dependent(GuardedFuture<?> root) {
      this.root = root;
    }

    @Override
    void checkWaitable() {
      root.checkWaitable();
    }

    @Override
    public <U> CompletableFuture<U> newIncompleteFuture() {
      return new Dependent<>(root);
    }
  }
}
