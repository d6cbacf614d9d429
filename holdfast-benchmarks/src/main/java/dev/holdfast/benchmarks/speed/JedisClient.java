package dev.holdfast.benchmarks.speed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.args.ListDirection;

/** Jedis at its fastest: a bare connection for each thread, and no pool unless it must. */
final class JedisClient implements Client {
  private static final int POOL = 64;
  private static final byte[] LARGE_KEY = Data.LARGE_KEY.getBytes(UTF_8);

  private final Target target;
  private final List<Jedis> all = new ArrayList<>();
  private final BlockingQueue<Jedis> pool = new ArrayBlockingQueue<>(POOL);

  JedisClient(Target target) {
    this.target = target;
  }

  @Override
  public Blocking blocking(boolean pooled) {
    if (!pooled) {
      return new Own(connect());
    }
    while (all.size() < POOL) {
      pool.add(connect());
    }
    return new Own(all.get(0)) {
      @Override
      public @Nullable Object step(int step) {
        try {
          Jedis jedis = pool.take();
          Object reply = run(jedis, step);
          pool.add(jedis);
          return reply;
        } catch (InterruptedException e) {
          throw new IllegalStateException(e);
        }
      }
    };
  }

  @Override
  public CompletionStage<?> async(int step) {
    throw new UnsupportedOperationException("Jedis has no asynchronous calls.");
  }

  @Override
  public AutoCloseable consume(String list, int workers, Runnable handler) {
    AtomicBoolean stop = new AtomicBoolean();
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < workers; i++) {
      Jedis jedis = connect();
      String processing = list + "|processing|" + i;
      threads.add(
          new Thread(
              () -> {
                while (!stop.get()) {
                  String message =
                      jedis.blmove(list, processing, ListDirection.RIGHT, ListDirection.LEFT, 0.1);
                  if (message != null) {
                    handler.run();
                    jedis.lrem(processing, 1, message);
                  }
                }
              }));
    }
    threads.forEach(Thread::start);
    return () -> {
      stop.set(true);
      for (Thread thread : threads) {
        thread.join();
      }
    };
  }

  @Override
  public void close() {
    all.forEach(Jedis::close);
  }

  private Jedis connect() {
    Jedis jedis = new Jedis(target.host(), target.port());
    jedis.ping();
    all.add(jedis);
    return jedis;
  }

  private static @Nullable Object run(Jedis jedis, int step) {
    return Data.isGet(step)
        ? jedis.get(Data.key(step))
        : jedis.set(Data.key(step), Data.value(step));
  }

  private static class Own implements Blocking {
    private final Jedis jedis;

    Own(Jedis jedis) {
      this.jedis = jedis;
    }

    @Override
    public @Nullable Object step(int step) {
      return run(jedis, step);
    }

    @Override
    public List<?> batch(int firstStep) {
      Pipeline pipeline = jedis.pipelined();
      for (int step = firstStep; step != firstStep + Data.BATCH; step++) {
        if (Data.isGet(step)) {
          pipeline.get(Data.key(step));
        } else {
          pipeline.set(Data.key(step), Data.value(step));
        }
      }
      return pipeline.syncAndReturnAll();
    }

    @Override
    public byte @Nullable [] large() {
      return jedis.get(LARGE_KEY);
    }
  }
}
