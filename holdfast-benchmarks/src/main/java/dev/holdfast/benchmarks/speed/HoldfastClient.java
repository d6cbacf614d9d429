package dev.holdfast.benchmarks.speed;

import dev.holdfast.AsyncRedis;
import dev.holdfast.Batch;
import dev.holdfast.Codec;
import dev.holdfast.Delivery;
import dev.holdfast.Durability;
import dev.holdfast.Holdfast;
import dev.holdfast.Listener;
import dev.holdfast.Redis;
import dev.holdfast.Tls;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Holdfast, at its defaults but for the delivery and the durability. */
final class HoldfastClient implements Client, Client.Blocking {
  private final Holdfast client;
  private final Redis<String, String> redis;
  private final Redis<String, byte[]> binary;
  private final AsyncRedis<String, String> async;

  HoldfastClient(Target target, Delivery delivery, Durability durability) {
    client = connect(target, delivery, durability);
    redis = client.primary();
    binary = redis.withCodecs(Codec.STRING, Codec.BYTES);
    async = redis.async();
  }

  static Holdfast connect(Target target, Delivery delivery, Durability durability) {
    Holdfast.Builder builder =
        Holdfast.builder(target.uri()).delivery(delivery).durability(durability);
    if (target.isTls()) {
      builder.tls(Tls.defaults().withTrustedCertificates(Path.of(target.ca())));
    }
    return builder.build();
  }

  @Override
  public Blocking blocking(boolean pooled) {
    return this;
  }

  @Override
  public @Nullable Object step(int step) {
    if (Data.isGet(step)) {
      return redis.get(Data.key(step));
    }
    redis.set(Data.key(step), Data.value(step));
    return null;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // execute() gives every result.
  public List<?> batch(int firstStep) {
    Batch<String, String> batch = redis.pipeline();
    for (int step = firstStep; step != firstStep + Data.BATCH; step++) {
      if (Data.isGet(step)) {
        batch.get(Data.key(step));
      } else {
        batch.set(Data.key(step), Data.value(step));
      }
    }
    return batch.execute();
  }

  @Override
  public byte @Nullable [] large() {
    return binary.get(Data.LARGE_KEY);
  }

  @Override
  public CompletionStage<?> async(int step) {
    return Data.isGet(step)
        ? async.get(Data.key(step))
        : async.set(Data.key(step), Data.value(step));
  }

  @Override
  public AutoCloseable consume(String list, int workers, Runnable handler) {
    Listener<String> listener = Listener.on(redis, list).concurrency(workers).build();
    Thread thread = new Thread(() -> listener.listen(message -> handler.run()));
    thread.start();
    return () -> {
      listener.close();
      thread.join();
    };
  }

  @Override
  public void close() {
    client.close();
  }
}
