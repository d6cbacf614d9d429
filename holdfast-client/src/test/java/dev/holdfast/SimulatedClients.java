package dev.holdfast;

import dev.holdfast.internal.dispatch.CallOptions;
import dev.holdfast.internal.engine.Engine;

/** Lets the simulation build the public views on an engine of its own. */
public final class SimulatedClients {
  private SimulatedClients() {}

  public static Holdfast on(Engine engine) {
    return new Holdfast(engine);
  }

  public static CallOptions options(Redis<?, ?> view) {
    return view.options;
  }
}
