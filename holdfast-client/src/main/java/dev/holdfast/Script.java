package dev.holdfast;

import static java.util.Objects.requireNonNull;

import dev.holdfast.internal.command.Lua;
import org.jspecify.annotations.Nullable;

/**
 * A Lua script, for {@code eval} and {@code evalRo}. A blocking call runs it by its hash wherever
 * that is known; async calls and batches send the source, so that they keep their order. There is
 * nothing to load, and nothing to do after a restart or a failover.
 *
 * <p>It is immutable, thread-safe and tied to no client: keep it in a constant. Pass keys and
 * values as {@code KEYS} and {@code ARGV}, and never build them into the source.
 */
public final class Script {
  private final String source;
  private final String sha1;

  private Script(String source, String sha1) {
    this.source = source;
    this.sha1 = sha1;
  }

  /**
   * Returns the script with this source. The server compiles it when it first runs.
   *
   * @throws IllegalArgumentException if the source cannot be encoded as UTF-8
   */
  public static Script of(String source) {
    return new Script(source, Lua.sha1(requireNonNull(source, "The source of a script is null.")));
  }

  /** Returns the Lua source. */
  public String source() {
    return source;
  }

  /** Returns the name by which servers know it: 40 hexadecimal digits in lower case. */
  public String sha1() {
    return sha1;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Script that && source.equals(that.source);
  }

  @Override
  public int hashCode() {
    return sha1.hashCode();
  }

  @Override
  public String toString() {
    return "Script[" + sha1 + "]";
  }
}
