package dev.holdfast.micrometer;

import static java.util.Objects.requireNonNull;

import dev.holdfast.CallEvent;
import dev.holdfast.EventListener;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.transport.Kind;
import io.micrometer.observation.transport.SenderContext;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes each call an {@link Observation} named {@code holdfast.command}, which a tracer turns into
 * a client span. Its parent is the observation that is current on the caller's thread.
 *
 * <pre>{@code
 * Holdfast redis = Holdfast.builder(uri).eventListener(HoldfastObservations.of(registry)).build();
 * }</pre>
 *
 * <p>An observation holds no key and no value. The text of a server's or a codec's error can, so
 * its error is a stand-in that gives only the kind of failure and the outcome. Thread-safe.
 */
public final class HoldfastObservations implements EventListener {
  private static final String OUTCOME = "holdfast.outcome";
  private static final String ERROR_TYPE = "error.type";

  private final ObservationRegistry registry;
  private final Labels labels;

  private HoldfastObservations(ObservationRegistry registry, Labels labels) {
    this.registry = requireNonNull(registry, "The registry is null.");
    this.labels = labels;
  }

  /** Returns one that calls a command {@code OTHER} if Redis does not have it. */
  public static HoldfastObservations of(ObservationRegistry registry) {
    return of(registry, List.of());
  }

  /** Also calls {@code moreCommands}, such as a module's {@code JSON.GET}, by their names. */
  public static HoldfastObservations of(
      ObservationRegistry registry, Collection<String> moreCommands) {
    return new HoldfastObservations(registry, new Labels(moreCommands));
  }

  @Override
  public @Nullable Object callStarted(String command) {
    if (registry.isNoop()) {
      return null;
    }
    String name = labels.command(command);
    return Observation.createNotStarted("holdfast.command", HoldfastObservations::context, registry)
        .contextualName(name)
        .lowCardinalityKeyValue("db.system.name", "redis")
        .lowCardinalityKeyValue("db.operation.name", name)
        .start();
  }

  @Override
  public void callFinished(CallEvent call) {
    if (!(call.attachment() instanceof Observation observation)) {
      return;
    }
    Throwable failure = call.failure();
    // Meters are made of these too, and some registries want the same keys on each.
    String outcome = failure == null ? "success" : Labels.outcome(failure);
    String cause = failure == null ? "none" : Labels.cause(failure);
    observation.lowCardinalityKeyValue(OUTCOME, outcome).lowCardinalityKeyValue(ERROR_TYPE, cause);
    if (failure != null) {
      observation.error(new CallFailed(cause + " (" + outcome + ")"));
    }
    observation.stop();
  }

  /** The protocol has no headers, so the trace is not passed on to the server. */
  private static SenderContext<Object> context() {
    SenderContext<Object> context = new SenderContext<>((carrier, key, value) -> {}, Kind.CLIENT);
    context.setCarrier(new Object());
    context.setRemoteServiceName("redis");
    return context;
  }

  /**
   * Has no cause and no stack trace: the one could hold data, and the other is the I/O thread's.
   */
  private static final class CallFailed extends RuntimeException {
    CallFailed(String message) {
      super(message, null, false, false);
    }
  }
}
