package dev.holdfast.internal.resp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.Reply;
import dev.holdfast.ReplyLimits;
import dev.holdfast.internal.command.Utf8;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns RESP2 and RESP3 bytes, fed in any pieces, into replies. It belongs to one connection, and
 * so to one thread.
 *
 * <p>A value that is whole in the buffer is read in place. Otherwise what has come is kept, so no
 * byte is scanned again for each piece. An announced size is believed only as its data arrives.
 */
public final class RespParser {
  private static final int EAGER_BYTES = 4 << 20;
  private static final int EAGER_ELEMENTS = 2048;
  private static final int KEPT_LINE_BYTES = 256;
  private static final int CRLF = 2;
  private static final byte[] NO_BYTES = {};
  private static final Reply[] NO_ELEMENTS = {};

  private final int maxStringBytes;
  private final int maxElements;
  private final int maxDepth;
  private final int maxLineBytes;

  /** The innermost aggregate that is open, or the root, which has depth 0 and holds nothing. */
  private Level level = new Level(null);

  private byte[] line = new byte[KEPT_LINE_BYTES];
  private int lineFilled;
  private boolean asText;

  private byte[] string = NO_BYTES;
  private byte stringType;
  private int stringLength;

  /** How many bytes of a string that was cut have still to come, with its CRLF. */
  private int stringOwed;

  /** An aggregate that is being filled. One is kept for each depth, and used again. */
  private static final class Level {
    final Level outer;
    final int depth;
    @Nullable Level inner;
    byte type;
    int count;
    int filled;
    Reply[] elements = NO_ELEMENTS;

    Level(@Nullable Level outer) {
      this.outer = outer == null ? this : outer;
      this.depth = outer == null ? 0 : outer.depth + 1;
    }
  }

  public RespParser(ReplyLimits limits) {
    maxStringBytes = limits.maxStringBytes();
    maxElements = limits.maxElements();
    maxDepth = limits.maxDepth();
    maxLineBytes = limits.maxLineBytes();
  }

  /**
   * Consumes bytes up to the end of the next reply or push, and returns it. Returns null if the
   * bytes run out first: they are then all consumed. Attributes are skipped.
   *
   * @throws MalformedReply after which this parser must not be used again
   */
  public @Nullable Reply next(ByteBuffer in) {
    return next(in, false);
  }

  /**
   * The same. With {@code asText}, a reply that is one short string of valid UTF-8 may come as a
   * {@link Reply.Status}, which saves the array between the socket and the {@code String}.
   */
  public @Nullable Reply next(ByteBuffer in, boolean asText) {
    this.asText = asText;
    try {
      return parse(in);
    } catch (OutOfMemoryError e) {
      // Letting go of the part that has come gives the heap back to the application.
      string = NO_BYTES;
      for (; level.depth > 0; level = level.outer) {
        level.elements = NO_ELEMENTS;
      }
      throw new MalformedReply("the reply does not fit in the heap");
    }
  }

  private @Nullable Reply parse(ByteBuffer in) {
    while (in.hasRemaining()) {
      Reply value =
          stringOwed > 0 ? resumeString(in) : lineFilled > 0 ? resumeLine(in) : beginValue(in);
      while (value != null) {
        if (level.depth == 0) {
          return value;
        }
        value = addElement(value);
      }
    }
    return null;
  }

  private @Nullable Reply beginValue(ByteBuffer in) {
    int start = in.position();
    byte type = in.get(start);
    // Checked before the line ends, because a foreign peer may never end one.
    if (!isType(type)) {
      throw level.depth == 0 ? MalformedReply.foreignPeer(in) : MalformedReply.unknownType(type);
    }
    int end = lineEnd(in);
    if (end < 0) {
      keepLine(in, in.remaining());
      return null;
    }
    in.position(end);
    return readLine(in, start, end, in);
  }

  private @Nullable Reply resumeLine(ByteBuffer in) {
    int end = lineEnd(in);
    keepLine(in, end < 0 ? in.remaining() : end - in.position());
    if (end < 0) {
      return null;
    }
    ByteBuffer whole = ByteBuffer.wrap(line, 0, lineFilled);
    lineFilled = 0;
    if (line.length > KEPT_LINE_BYTES) {
      line = new byte[KEPT_LINE_BYTES];
    }
    return readLine(whole, 0, whole.limit(), in);
  }

  /** Returns the index after the next line feed, or -1 if none has come. */
  private int lineEnd(ByteBuffer in) {
    int room = maxLineBytes - lineFilled;
    int stop = in.position() + Math.min(room, in.remaining());
    for (int i = in.position(); i < stop; i++) {
      if (in.get(i) == '\n') {
        return i + 1;
      }
    }
    if (in.remaining() >= room) {
      throw MalformedReply.overLimit("a line has too many bytes", maxLineBytes, "withMaxLineBytes");
    }
    return -1;
  }

  private void keepLine(ByteBuffer in, int bytes) {
    if (bytes > line.length - lineFilled) {
      line = Arrays.copyOf(line, capacity(maxLineBytes, lineFilled + bytes, KEPT_LINE_BYTES));
    }
    in.get(line, lineFilled, bytes);
    lineFilled += bytes;
  }

  /** Reads a whole line of {@code source}. What follows the line is in {@code rest}. */
  private @Nullable Reply readLine(ByteBuffer source, int start, int end, ByteBuffer rest) {
    byte type = source.get(start);
    int from = start + 1;
    int to = end - CRLF;
    if (source.get(to) != '\r') {
      throw new MalformedReply("a line does not end with CRLF");
    }
    return switch (type) {
      case '$', '=', '!' -> beginString(type, Scalars.number(source, from, to), rest);
      case '+' -> Scalars.status(source, from, to);
      case ':' -> Scalars.integer(Scalars.number(source, from, to));
      case '-' -> Scalars.failure(source, from, to);
      case '_' -> Scalars.nothing(from, to);
      case ',' -> Scalars.real(source, from, to);
      case '#' -> Scalars.bool(source, from, to);
      case '(' -> Scalars.big(source, from, to);
      default -> beginAggregate(type, Scalars.number(source, from, to));
    };
  }

  private @Nullable Reply beginString(byte type, long length, ByteBuffer in) {
    if (length < 0) {
      return nullOfResp2(type, length);
    }
    if (length > maxStringBytes) {
      throw MalformedReply.overLimit(
          "a string has " + length + " bytes", maxStringBytes, "withMaxStringBytes");
    }
    if (in.remaining() < length + CRLF) {
      stringType = type;
      stringLength = (int) length;
      stringOwed = stringLength + CRLF;
      return null;
    }
    int from = in.position();
    int to = from + (int) length;
    if (in.get(to) != '\r' || in.get(to + 1) != '\n') {
      throw overlongString();
    }
    in.position(to + CRLF);
    if (asText && type == '$' && level.depth == 0 && length <= line.length) {
      in.get(from, line, 0, (int) length);
      String text = new String(line, 0, (int) length, UTF_8);
      if (text.indexOf(Utf8.REPLACEMENT) < 0) {
        return new Reply.Status(text);
      }
    }
    return Scalars.string(type, Scalars.bytes(in, from, to));
  }

  private @Nullable Reply resumeString(ByteBuffer in) {
    if (stringOwed > CRLF) {
      int filled = stringLength + CRLF - stringOwed;
      int bytes = Math.min(stringOwed - CRLF, in.remaining());
      if (filled + bytes > string.length) {
        string = Arrays.copyOf(string, capacity(stringLength, filled + bytes, EAGER_BYTES));
      }
      in.get(string, filled, bytes);
      stringOwed -= bytes;
    }
    for (; stringOwed > 0 && in.hasRemaining(); stringOwed--) {
      if (in.get() != (stringOwed == CRLF ? '\r' : '\n')) {
        throw overlongString();
      }
    }
    if (stringOwed > 0) {
      return null;
    }
    byte[] whole = string;
    string = NO_BYTES;
    return Scalars.string(stringType, whole);
  }

  private @Nullable Reply beginAggregate(byte type, long announced) {
    if (announced < 0) {
      return nullOfResp2(type, announced);
    }
    int width = type == '%' || type == '|' ? 2 : 1;
    if (announced > maxElements / width) {
      String what = "a reply has " + announced + (width == 2 ? " pairs of elements" : " elements");
      throw MalformedReply.overLimit(what, maxElements, "withMaxElements");
    }
    if (level.depth == maxDepth) {
      throw MalformedReply.overLimit("a reply nests too many levels", maxDepth, "withMaxDepth");
    }
    if (type == '>' && level.depth > 0) {
      // Taken as an element, it would shift every later reply to the wrong call.
      throw new MalformedReply("a push came inside another reply");
    }
    if (announced == 0) {
      return aggregate(type, NO_ELEMENTS);
    }
    if (level.inner == null) {
      level.inner = new Level(level);
    }
    level = level.inner;
    level.type = type;
    level.count = (int) announced * width;
    level.filled = 0;
    level.elements = new Reply[capacity(level.count, 1, EAGER_ELEMENTS)];
    return null;
  }

  /** Returns the aggregate that {@code value} completes, if it is one to keep. */
  private @Nullable Reply addElement(Reply value) {
    Level open = level;
    if (open.filled == open.elements.length) {
      int size = capacity(open.count, open.filled + 1, EAGER_ELEMENTS);
      open.elements = Arrays.copyOf(open.elements, size);
    }
    open.elements[open.filled++] = value;
    if (open.filled < open.count) {
      return null;
    }
    Reply[] elements = open.elements;
    open.elements = NO_ELEMENTS;
    level = open.outer;
    return aggregate(open.type, elements);
  }

  /** Returns null for attributes, which describe the next value and are not one themselves. */
  private static @Nullable Reply aggregate(byte type, Reply[] elements) {
    return switch (type) {
      case '*' -> new Reply.Array(new Elements(elements));
      case '%' -> new Reply.Pairs(new Elements(elements));
      case '~' -> new Reply.Members(new Elements(elements));
      case '>' -> new Reply.Push(new Elements(elements));
      default -> null;
    };
  }

  /**
   * Halves {@code total} while it is above {@code eager} and still holds {@code needed}. So an
   * array doubles, ends at just its total, and all its copies together move at most that much.
   */
  private static int capacity(int total, int needed, int eager) {
    int capacity = total;
    while (capacity > eager && capacity - capacity / 2 >= needed) {
      capacity -= capacity / 2;
    }
    return capacity;
  }

  private static boolean isType(byte type) {
    return switch (type) {
      case '$', '+', ':', '*', '-', '_', '%', '~', '>', ',', '#', '(', '=', '!', '|' -> true;
      default -> false;
    };
  }

  private static Reply nullOfResp2(byte type, long length) {
    if (length != -1 || (type != '$' && type != '*')) {
      throw new MalformedReply("a length is negative");
    }
    return Scalars.NULL;
  }

  private static MalformedReply overlongString() {
    return new MalformedReply("a string does not end where its length says");
  }
}
