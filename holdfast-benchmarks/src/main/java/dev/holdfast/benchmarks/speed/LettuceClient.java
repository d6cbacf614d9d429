package dev.holdfast.benchmarks.speed;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.SslOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.async.RedisAsyncCommands;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.codec.RedisCodec;
import io.lettuce.core.codec.StringCodec;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.NettyCustomizer;
import io.netty.channel.Channel;
import io.netty.handler.flush.FlushConsolidationHandler;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Lettuce on one shared connection. Tuned, it consolidates flushes and has no command timers. */
final class LettuceClient implements Client, Client.Blocking {
  private final ClientResources resources;
  private final RedisClient client;
  private final StatefulRedisConnection<String, String> connection;
  private final RedisCommands<String, String> sync;
  private final RedisAsyncCommands<String, String> async;
  private final RedisCommands<String, byte[]> binary;

  LettuceClient(Target target, boolean tuned) {
    ClientResources.Builder builder = ClientResources.builder();
    ClientOptions.Builder options = ClientOptions.builder();
    if (tuned) {
      builder.nettyCustomizer(
          new NettyCustomizer() {
            @Override
            public void afterChannelInitialized(Channel channel) {
              channel.pipeline().addFirst(new FlushConsolidationHandler(256, true));
            }
          });
      options.timeoutOptions(TimeoutOptions.builder().timeoutCommands(false).build());
    }
    if (target.isTls()) {
      options.sslOptions(SslOptions.builder().trustManager(new File(target.ca())).build());
    }
    resources = builder.build();
    client = RedisClient.create(resources, target.uri());
    client.setOptions(options.build());
    connection = client.connect();
    sync = connection.sync();
    async = connection.async();
    binary = client.connect(RedisCodec.of(StringCodec.UTF8, ByteArrayCodec.INSTANCE)).sync();
  }

  @Override
  public Blocking blocking(boolean pooled) {
    return this;
  }

  @Override
  public @Nullable Object step(int step) {
    return Data.isGet(step) ? sync.get(Data.key(step)) : sync.set(Data.key(step), Data.value(step));
  }

  @Override
  public List<?> batch(int firstStep) {
    connection.setAutoFlushCommands(false);
    List<CompletableFuture<?>> futures = new ArrayList<>(Data.BATCH);
    for (int step = firstStep; step != firstStep + Data.BATCH; step++) {
      futures.add(async(step).toCompletableFuture());
    }
    connection.flushCommands();
    // The last first, so that the thread parks only once.
    futures.get(Data.BATCH - 1).join();
    return futures.stream().map(CompletableFuture::join).toList();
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
    throw new UnsupportedOperationException("Only Jedis has a hand-written loop here.");
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The JVM ends next.
  public void close() {
    client.shutdown();
    resources.shutdown();
  }
}
