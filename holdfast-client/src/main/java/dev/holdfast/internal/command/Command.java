package dev.holdfast.internal.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.holdfast.Codec;
import dev.holdfast.CodecException;
import dev.holdfast.HoldfastException;
import dev.holdfast.Outcome;
import dev.holdfast.Reply;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * One command: its arguments, which of them are keys, its traits, and how to read its reply.
 *
 * <p>One thread builds it, and then hands it over. It is its own builder, and keeps text as text
 * until it is written to a socket, because it is made for every call.
 */
public final class Command<T extends @Nullable Object> {
  /** The block time of a command that waits for ever. */
  public static final long FOREVER = Long.MAX_VALUE;

  private static final byte WRITE = 1;
  private static final byte SCRIPT = 2;
  private static final byte UNTYPED = 4;
  private static final byte UNLEARNED = 8;
  private static final byte NOT_ASCII = 16;
  private static final int FRAMING = 12;
  private static final Object[] NO_ARGUMENTS = {};

  private final String name;
  private Object[] arguments = NO_ARGUMENTS;
  private int count;
  private int size;
  private short firstKeys;
  private byte traits;
  private Decoder<?> decoder = Decoder.RAW;
  private @Nullable Rare rare;

  /** What few commands have, kept apart so that the others stay small. */
  private static final class Rare {
    final BitSet laterKeys = new BitSet(0);
    long blockMillis = -1;
    @Nullable String source;
    @Nullable HoldfastException failure;
  }

  private Command(String name, int traits) {
    this.name = name;
    this.traits = (byte) traits;
    this.size = name.length() + FRAMING;
  }

  /** Starts a command that changes nothing, and so is safe to repeat. Its name is one word. */
  public static Command<Reply> read(String name) {
    return new Command<>(name, 0);
  }

  /** Starts a command that must not be repeated unasked. Its name is one word, in upper case. */
  public static Command<Reply> write(String name) {
    return new Command<>(name, WRITE);
  }

  /** Starts a command from {@code call}. It is a write until the server has said otherwise. */
  public static Command<Reply> untyped(String name) {
    return new Command<>(name, WRITE | UNTYPED | UNLEARNED);
  }

  public <K> Command<T> key(Codec<K> codec, K key) {
    markKey(count);
    return value(codec, requireNonNull(key, "A key is null."));
  }

  public Command<T> key(byte[] key) {
    return key(Codec.BYTES, key);
  }

  /** Adds a user's value. If the codec throws, the command is kept, and fails when it is run. */
  public <V> Command<T> value(Codec<V> codec, V value) {
    requireNonNull(value, "A value is null, which Redis cannot store.");
    if (codec == Codec.STRING) {
      return arg((String) value);
    }
    try {
      return arg(requireNonNull(codec.encode(value), "the codec returned null"));
    } catch (Throwable e) {
      return notEncoded(e);
    }
  }

  public Command<T> arg(String text) {
    requireNonNull(text, "An argument is null.");
    try {
      long length = Utf8.length(text);
      if (length != text.length()) {
        traits |= NOT_ASCII;
      }
      return add(text, length);
    } catch (IllegalArgumentException e) {
      return notEncoded(e);
    }
  }

  public Command<T> arg(byte[] bytes) {
    return add(bytes, bytes.length);
  }

  public Command<T> arg(long number) {
    String digits = Long.toString(number);
    return add(digits, digits.length());
  }

  public Command<T> arg(double number) {
    if (Double.isInfinite(number)) {
      return arg(number > 0 ? "+inf" : "-inf");
    }
    // Whole numbers go without ".0", so that they serve where the server wants an integer.
    boolean whole = number == Math.rint(number) && Math.abs(number) < 1e15 && number != 0;
    return whole ? arg((long) number) : arg(number == 0 ? "0" : Double.toString(number));
  }

  /** Adds an argument of {@code other}, not as a key. */
  public Command<T> copy(Command<?> other, int index) {
    Object argument = other.arguments[index];
    return argument instanceof String text ? arg(text) : arg((byte[]) argument);
  }

  /** Says that the server may hold this for {@code millis}; 0 is for ever, as in Redis. */
  public Command<T> blocking(long millis) {
    rare().blockMillis = millis == 0 ? FOREVER : millis;
    return this;
  }

  /** Says that this runs a user's code, so that an error proves nothing about its writes. */
  public Command<T> script() {
    traits |= SCRIPT;
    return this;
  }

  /**
   * Gives an {@code EVALSHA} or {@code EVALSHA_RO} the source to send where its hash is unknown.
   */
  public Command<T> script(String source) {
    rare().source = source;
    return script();
  }

  /** Makes this fail with {@code failure} when it is run, without being sent. */
  public Command<T> refused(HoldfastException failure) {
    if (rare().failure == null) {
      rare().failure = failure;
    }
    return this;
  }

  @SuppressWarnings("unchecked") // Only the decoder depends on the type.
  public <R extends @Nullable Object> Command<R> returning(Decoder<R> decoder) {
    this.decoder = decoder;
    return (Command<R>) this;
  }

  /** Takes the server's word on whether an untyped command writes. */
  public void learn(boolean write) {
    traits = (byte) ((traits & ~(WRITE | UNLEARNED)) | (write ? WRITE : 0));
  }

  public void markKey(int index) {
    if (index < Short.SIZE) {
      firstKeys = (short) (firstKeys | 1 << index);
    } else {
      rare().laterKeys.set(index);
    }
  }

  public String name() {
    return name;
  }

  /** Returns the number of arguments after the name. */
  public int count() {
    return count;
  }

  /** Returns an argument as it is kept: a {@code String} or a {@code byte[]}. */
  public Object argument(int index) {
    return arguments[index];
  }

  public byte[] bytes(int index) {
    return arguments[index] instanceof String s ? s.getBytes(UTF_8) : (byte[]) arguments[index];
  }

  public String text(int index) {
    return arguments[index] instanceof byte[] b ? new String(b, UTF_8) : (String) arguments[index];
  }

  /** Returns the index of the first key at or after {@code from}, or -1. */
  public int nextKey(int from) {
    int early = from < Short.SIZE ? (firstKeys & 0xFFFF) >>> from : 0;
    if (early != 0) {
      return from + Integer.numberOfTrailingZeros(early);
    }
    return rare == null ? -1 : rare.laterKeys.nextSetBit(from);
  }

  public boolean isKey(int index) {
    return index < Short.SIZE
        ? (firstKeys >> index & 1) != 0
        : rare != null && rare.laterKeys.get(index);
  }

  /** Returns a little more than the bytes that its name and arguments take on the wire. */
  public int size() {
    return size;
  }

  public boolean isWrite() {
    return (traits & WRITE) != 0;
  }

  public boolean isScript() {
    return (traits & SCRIPT) != 0;
  }

  /** Returns whether the caller sees the raw reply. */
  public boolean isUntyped() {
    return (traits & UNTYPED) != 0;
  }

  /** Returns whether its keys, and whether it writes, have still to be asked of the server. */
  public boolean isUnlearned() {
    return (traits & UNLEARNED) != 0;
  }

  /** Returns whether every argument that is kept as text is ASCII. */
  public boolean isAscii() {
    return (traits & NOT_ASCII) == 0;
  }

  public boolean isBlocking() {
    return rare != null && rare.blockMillis >= 0;
  }

  /** Returns how long the server may hold this: 0 if it does not block, or {@link #FOREVER}. */
  public long blockMillis() {
    return rare == null ? 0 : Math.max(0, rare.blockMillis);
  }

  public @Nullable String source() {
    return rare == null ? null : rare.source;
  }

  /** Returns why this cannot be sent, or null. */
  public @Nullable HoldfastException failure() {
    return rare == null ? null : rare.failure;
  }

  @SuppressWarnings("unchecked") // returning() keeps the two in step.
  public T decode(Reply reply) {
    return (T) decoder.decode(reply);
  }

  public boolean prefersText() {
    return decoder.prefersText();
  }

  /** Returns the name alone: arguments may be secret. */
  @Override
  public String toString() {
    return name;
  }

  private Command<T> add(Object argument, long length) {
    if (count == arguments.length) {
      arguments = Arrays.copyOf(arguments, count == 0 ? 2 : Math.max(8, count * 2));
    }
    arguments[count++] = argument;
    size = (int) Math.min(Integer.MAX_VALUE, size + length + FRAMING);
    return this;
  }

  private Command<T> notEncoded(Throwable cause) {
    String message = name + " was not sent: argument " + (count + 1) + " could not be encoded: ";
    return refused(new CodecException(message + cause, Outcome.NOT_APPLIED, cause)).arg("");
  }

  private Rare rare() {
    if (rare == null) {
      rare = new Rare();
    }
    return rare;
  }
}
