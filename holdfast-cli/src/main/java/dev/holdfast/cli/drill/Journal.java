package dev.holdfast.cli.drill;

import dev.holdfast.cli.drill.Write.Answer;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/**
 * Every write of one subject, in the order in which they ended. It is on disk, so that a soak's
 * heap shows the client and not the bookkeeping. Thread-safe.
 */
final class Journal implements AutoCloseable {
  private static final List<Answer> ANSWERS = List.of(Answer.values());
  private static final int RECORD_BYTES = 3 * Long.BYTES + 2;
  private static final int BUFFER_BYTES = 2048 * RECORD_BYTES;

  // Not a channel, which the interrupt of one writer would close for all.
  private final RandomAccessFile file;
  private final ByteBuffer pending = ByteBuffer.allocate(BUFFER_BYTES);

  Journal() {
    try {
      Path path = Files.createTempFile("holdfast-drill", ".journal");
      file = new RandomAccessFile(path.toFile(), "rw");
      // Without a name it is gone with the process, however that ends.
      Files.delete(path);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot create the drill's journal: " + e.getMessage(), e);
    }
  }

  /** Records a write that ends now. */
  synchronized void add(long id, int writer, long start, Answer answer) {
    pending.putLong(id).put((byte) writer).putLong(start).putLong(System.nanoTime());
    pending.put((byte) ANSWERS.indexOf(answer));
    if (!pending.hasRemaining()) {
      flush();
    }
  }

  synchronized void forEach(Consumer<Write> action) {
    flush();
    byte[] bytes = new byte[BUFFER_BYTES];
    try {
      file.seek(0);
      for (long left = file.length(); left > 0; left -= BUFFER_BYTES) {
        int length = (int) Math.min(left, BUFFER_BYTES);
        file.readFully(bytes, 0, length);
        ByteBuffer in = ByteBuffer.wrap(bytes, 0, length);
        while (in.hasRemaining()) {
          action.accept(
              new Write(in.getLong(), in.get(), in.getLong(), in.getLong(), ANSWERS.get(in.get())));
        }
      }
    } catch (IOException e) {
      throw failed(e);
    }
  }

  @Override
  public synchronized void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw failed(e);
    }
  }

  private void flush() {
    try {
      file.seek(file.length());
      file.write(pending.array(), 0, pending.position());
      pending.clear();
    } catch (IOException e) {
      throw failed(e);
    }
  }

  private static UncheckedIOException failed(IOException cause) {
    return new UncheckedIOException("The drill's journal failed: " + cause.getMessage(), cause);
  }
}
