package dev.holdfast.command;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A library of functions on the server. */
public final class LibraryInfo extends CommandResult {
  private final String name;
  private final String engine;
  private final List<String> functions;
  private final String source;

  /** Creates one, for example for a test. */
  public LibraryInfo(String name, String engine, List<String> functions, String source) {
    this.name = name;
    this.engine = engine;
    this.functions = functions;
    this.source = source;
  }

  /** Returns its name. */
  public String name() {
    return name;
  }

  /** Returns its language, such as {@code LUA}. */
  public String engine() {
    return engine;
  }

  /** Returns the names of its functions. */
  public List<String> functions() {
    return functions;
  }

  /** Returns its source. */
  public String source() {
    return source;
  }

  @Override
  @Nullable Object[] parts() {
    return new Object[] {name, engine, functions, source};
  }
}
