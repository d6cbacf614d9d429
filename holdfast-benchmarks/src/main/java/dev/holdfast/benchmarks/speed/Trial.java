package dev.holdfast.benchmarks.speed;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.Holdfast;
import dev.holdfast.benchmarks.speed.Workload.Style;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One client at one workload, in a JVM of its own. For each line of input, a time in milliseconds,
 * it runs that long and prints a {@link Sample}.
 */
public final class Trial {
  /** More than any client handles in a millisecond, so that the backlog lasts. */
  private static final int MESSAGES_PER_MILLI = 400;

  private final Workload workload;
  private final Target target;
  private final Client client;
  private final List<Client.Blocking> callers = new ArrayList<>();
  private volatile boolean running;
  private volatile @Nullable Throwable failure;

  private Trial(Workload workload, Target target, Client client) {
    this.workload = workload;
    this.target = target;
    this.client = client;
  }

  /** Takes the workload, the entrant, and the target's four fields. */
  public static void main(String[] args) throws Exception {
    Workload workload = Workload.valueOf(args[0]);
    Target target = new Target(args[2], args[3], Integer.parseInt(args[4]), args[5]);
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    ExecutorService threads =
        workload.style == Style.VIRTUAL_THREADS
            ? (ExecutorService)
                Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null)
            : Executors.newFixedThreadPool(workload.style == Style.ASYNC ? 1 : workload.width);
    int status = 1;
    try (Client client = Entrant.valueOf(args[1]).open(target)) {
      Trial trial = new Trial(workload, target, client);
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        System.out.println(trial.run(threads, Integer.parseInt(line)).toLine());
      }
      status = 0;
    } catch (Exception e) {
      e.printStackTrace(System.err);
    }
    System.exit(status);
  }

  private Sample run(ExecutorService threads, int millis) throws Exception {
    if (workload.style == Style.QUEUE) {
      return drainQueue(millis);
    }
    while (workload.style != Style.ASYNC && callers.size() < workload.width) {
      callers.add(client.blocking(workload.style == Style.VIRTUAL_THREADS));
    }
    running = true;
    Meter meter = new Meter();
    List<Future<Long>> counts = new ArrayList<>();
    if (workload.style == Style.ASYNC) {
      counts.add(threads.submit(() -> keepInFlight(meter)));
    }
    for (Client.Blocking caller : callers) {
      int first = counts.size() * 37;
      counts.add(threads.submit(() -> callInTurn(caller, first, meter)));
    }
    Thread.sleep(millis);
    running = false;
    long commands = 0;
    for (Future<Long> count : counts) {
      commands += count.get();
    }
    if (failure != null) {
      throw new IllegalStateException("A call failed.", failure);
    }
    return meter.stop(commands);
  }

  private long callInTurn(Client.Blocking caller, int first, Meter meter) {
    long commands = 0;
    for (int turn = first; running; turn++) {
      boolean timed = turn % Meter.TIMED_ONE_IN == 0;
      long start = timed ? System.nanoTime() : 0;
      commands += callOnce(caller, turn);
      if (timed) {
        meter.recordSince(start);
      }
    }
    return commands;
  }

  private int callOnce(Client.Blocking caller, int turn) {
    if (workload.style == Style.BATCHES) {
      List<?> replies = caller.batch(turn * Data.BATCH);
      for (int i = 0; i < Data.BATCH; i++) {
        Data.check(turn * Data.BATCH + i, replies.get(i));
      }
      return Data.BATCH;
    }
    if (workload.style == Style.LARGE) {
      byte[] value = caller.large();
      if (value == null || value.length != Data.LARGE_BYTES) {
        throw new IllegalStateException("The large value came back wrong.");
      }
    } else {
      Data.check(turn, caller.step(turn));
    }
    return 1;
  }

  private long keepInFlight(Meter meter) throws InterruptedException {
    Semaphore window = new Semaphore(workload.width);
    List<BiConsumer<@Nullable Object, @Nullable Throwable>> checks = new ArrayList<>();
    for (int key = 0; key < Data.KEYS; key++) {
      checks.add(checker(key, window));
    }
    int step = 0;
    for (; running; step++) {
      window.acquire();
      BiConsumer<@Nullable Object, @Nullable Throwable> check = checks.get(step % Data.KEYS);
      if (step % Meter.TIMED_ONE_IN == 0) {
        long start = System.nanoTime();
        check = check.andThen((reply, error) -> meter.recordSince(start));
      }
      client.async(step).whenComplete(check);
    }
    window.acquire(workload.width);
    return step;
  }

  private BiConsumer<@Nullable Object, @Nullable Throwable> checker(int step, Semaphore window) {
    return (reply, error) -> {
      try {
        if (error != null) {
          failure = error;
        }
        Data.check(step, reply);
      } catch (IllegalStateException e) {
        failure = error == null ? e : error;
      } finally {
        window.release();
      }
    };
  }

  private Sample drainQueue(int millis) throws Exception {
    String list = "queue:" + System.nanoTime();
    long backlog = (long) millis * MESSAGES_PER_MILLI / 1000 * 1000;
    try (Holdfast producer =
        HoldfastClient.connect(target, Delivery.AT_MOST_ONCE, Durability.NONE)) {
      for (long pushed = 0; pushed < backlog; pushed += 1000) {
        producer.primary().lpushAll(list, Collections.nCopies(1000, Data.value(0)));
      }
      CountDownLatch left = new CountDownLatch((int) backlog);
      Meter meter = new Meter();
      Sample sample;
      try (AutoCloseable consumer = client.consume(list, workload.width, left::countDown)) {
        left.await(millis, TimeUnit.MILLISECONDS);
        sample = meter.stop(backlog - left.getCount());
      }
      long handled = backlog - left.getCount();
      if (producer.primary().llen(list) != backlog - handled) {
        throw new IllegalStateException(
            "The list's length does not match the " + handled + " messages handled.");
      }
      producer.primary().del(list);
      return sample;
    }
  }
}
