package dev.holdfast.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.NullUnmarked;
import org.jspecify.annotations.Nullable;

/**
 * A plain, blocking RESP2 connection, to read the truth without the client under test.
 *
 * <p>Arguments are {@code byte[]}, text or numbers. A reply is a {@code String}, a {@code Long}, a
 * {@code List<Object>} of those, or null. An error reply is thrown as an {@link
 * ErrorReplyException}; inside a list it is an element. A broken connection, or a reply that takes
 * longer than the timeout (30 s), is an {@link UncheckedIOException} and closes the connection.
 *
 * <p>For one thread at a time, but any thread may close it.
 */
public final class RawConnection implements AutoCloseable {
  private static final int TIMEOUT_MILLIS = 30_000;
  private static final byte[] CRLF = {'\r', '\n'};

  private final String address;
  private final Socket transport;
  private final Socket socket;
  private final InputStream in;

  private RawConnection(String address, Socket transport, Socket socket) throws IOException {
    this.address = address;
    this.transport = transport;
    this.socket = socket;
    in = new BufferedInputStream(socket.getInputStream());
  }

  /**
   * Connects to a loopback port, such as a proxy's, with no TLS and no password. {@link
   * RedisServer#connect()} takes care of both.
   */
  public static RawConnection open(int port) {
    return open(port, null);
  }

  static RawConnection open(int port, @Nullable Certificates tls) {
    String address = Port.HOST + ":" + port;
    Socket tcp = new Socket();
    try {
      tcp.setTcpNoDelay(true);
      tcp.setSoTimeout(TIMEOUT_MILLIS);
      tcp.connect(Port.address(port), TIMEOUT_MILLIS);
      Socket socket =
          tls == null
              ? tcp
              : tls.sslContext().getSocketFactory().createSocket(tcp, Port.HOST, port, true);
      return new RawConnection(address, tcp, socket);
    } catch (IOException e) {
      Sockets.close(tcp);
      throw new UncheckedIOException("Cannot connect to " + address, e);
    }
  }

  /** Sends a command and returns its reply, with strings read as UTF-8. */
  @NullUnmarked
  public Object call(Object... command) {
    send(command);
    return read();
  }

  /** Sends a command and returns its reply, with bulk strings as {@code byte[]}. */
  @NullUnmarked
  public Object callBinary(Object... command) {
    send(command);
    return next(true);
  }

  /** Sends a command and does not wait: for pipelines, and for commands that block. */
  public void send(Object... command) {
    if (command.length == 0) {
      throw new IllegalArgumentException("The command is empty");
    }
    ByteArrayOutputStream request = new ByteArrayOutputStream();
    request.writeBytes(("*" + command.length + "\r\n").getBytes(UTF_8));
    for (Object argument : command) {
      byte[] bytes = encode(argument);
      request.writeBytes(("$" + bytes.length + "\r\n").getBytes(UTF_8));
      request.writeBytes(bytes);
      request.writeBytes(CRLF);
    }
    try {
      request.writeTo(socket.getOutputStream());
    } catch (IOException e) {
      throw broken(e);
    }
  }

  /** Waits for the next reply or published message. */
  @NullUnmarked
  public Object read() {
    return next(false);
  }

  /** Sets how long a reply may take, where zero means for ever, and returns this connection. */
  public RawConnection timeout(Duration timeout) {
    try {
      socket.setSoTimeout(Math.toIntExact(timeout.toMillis()));
      return this;
    } catch (IOException e) {
      throw broken(e);
    }
  }

  @Override
  public void close() {
    // Closing the TLS layer would wait for a server that may be frozen.
    Sockets.close(transport);
  }

  private static byte[] encode(Object argument) {
    if (argument instanceof byte[] bytes) {
      return bytes;
    }
    if (argument instanceof CharSequence || argument instanceof Number) {
      return argument.toString().getBytes(UTF_8);
    }
    throw new IllegalArgumentException(
        "An argument must be byte[], text or a number, not "
            + (argument == null ? "null" : argument.getClass().getName()));
  }

  private @Nullable Object next(boolean binary) {
    try {
      Object reply = parse(binary);
      if (reply instanceof ErrorReplyException error) {
        throw error;
      }
      return reply;
    } catch (IOException e) {
      throw broken(e);
    }
  }

  private @Nullable Object parse(boolean binary) throws IOException {
    int type = readByte();
    String line = readLine();
    return switch (type) {
      case '+' -> line;
      case '-' -> new ErrorReplyException(line);
      case ':' -> Long.valueOf(line);
      case '$' -> line.equals("-1") ? null : readBulk(Integer.parseInt(line), binary);
      case '*' -> line.equals("-1") ? null : readList(Integer.parseInt(line), binary);
      default -> throw new IOException("Not a RESP2 reply: " + (char) type + line);
    };
  }

  private Object readBulk(int length, boolean binary) throws IOException {
    byte[] bytes = in.readNBytes(length);
    readLine(); // Also fails if the stream ended within the string.
    return binary ? bytes : new String(bytes, UTF_8);
  }

  private List<@Nullable Object> readList(int size, boolean binary) throws IOException {
    List<@Nullable Object> elements = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      elements.add(parse(binary));
    }
    return elements;
  }

  private String readLine() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int b = readByte(); b != '\r'; b = readByte()) {
      line.write(b);
    }
    readByte();
    return line.toString(UTF_8);
  }

  private int readByte() throws IOException {
    int b = in.read();
    if (b < 0) {
      throw new EOFException("closed by the other side");
    }
    return b;
  }

  private UncheckedIOException broken(IOException cause) {
    close();
    return new UncheckedIOException(
        "The connection to " + address + " failed: " + cause.getMessage(), cause);
  }
}
