package dev.holdfast.benchmarks.faults;

import static java.util.stream.Collectors.toSet;

import dev.holdfast.Address;
import dev.holdfast.cli.drill.Subject;
import dev.holdfast.cli.drill.Target;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.StringCodec;
import io.lettuce.core.masterreplica.MasterReplica;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.MappingSocketAddressResolver;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.redisson.Redisson;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;
import org.redisson.config.SentinelServersConfig;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.RedisSentinelClient;

/** The other clients, each at its defaults but for the call timeout and the address mapping. */
enum Peer {
  JEDIS("Jedis"),
  LETTUCE("Lettuce"),
  LETTUCE_MASTER_REPLICA("Lettuce MasterReplica"),
  REDISSON("Redisson");

  private final String label;

  Peer(String label) {
    this.label = label;
  }

  Subject subject(Duration timeout) {
    return new Subject() {
      @Override
      public String name() {
        return label;
      }

      @Override
      public Client connect(Target target) {
        return switch (Peer.this) {
          case JEDIS -> jedis(target, timeout);
          case LETTUCE, LETTUCE_MASTER_REPLICA -> lettuce(target, timeout, Peer.this != LETTUCE);
          case REDISSON -> redisson(target, timeout);
        };
      }
    };
  }

  private static Subject.Client jedis(Target target, Duration timeout) {
    JedisClientConfig config =
        DefaultJedisClientConfig.builder()
            .timeoutMillis((int) timeout.toMillis())
            .hostAndPortMapper(
                announced -> {
                  Address to = target.map(Address.of(announced.getHost(), announced.getPort()));
                  return new HostAndPort(to.host(), to.port());
                })
            .build();
    RedisSentinelClient client =
        RedisSentinelClient.builder()
            .masterName(target.serviceName())
            .sentinels(
                target.seeds().stream()
                    .map(a -> new HostAndPort(a.host(), a.port()))
                    .collect(toSet()))
            .clientConfig(config)
            .build();
    return new Open((key, id) -> client.rpush(key, id), client::get, client::close);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Its threads end by themselves.
  private static Subject.Client lettuce(Target target, Duration timeout, boolean masterReplica) {
    RedisURI.Builder uri =
        RedisURI.builder().withSentinelMasterId(target.serviceName()).withTimeout(timeout);
    target.seeds().forEach(seed -> uri.withSentinel(seed.host(), seed.port()));
    ClientResources resources =
        ClientResources.builder()
            .socketAddressResolver(
                MappingSocketAddressResolver.create(
                    (io.lettuce.core.internal.HostAndPort announced) -> {
                      Address to =
                          target.map(Address.of(announced.getHostText(), announced.getPort()));
                      return io.lettuce.core.internal.HostAndPort.of(to.host(), to.port());
                    }))
            .build();
    RedisClient client = RedisClient.create(resources);
    StatefulRedisConnection<String, String> connection =
        masterReplica
            ? MasterReplica.connect(client, StringCodec.UTF8, uri.build())
            : client.connect(uri.build());
    return new Open(
        (key, id) -> connection.sync().rpush(key, id),
        connection.sync()::get,
        () -> {
          client.shutdown();
          resources.shutdown();
        });
  }

  private static Subject.Client redisson(Target target, Duration timeout) {
    Config config = new Config().setCodec(org.redisson.client.codec.StringCodec.INSTANCE);
    SentinelServersConfig servers = config.useSentinelServers().setMasterName(target.serviceName());
    servers.setTimeout((int) timeout.toMillis());
    target.seeds().forEach(seed -> servers.addSentinelAddress("redis://" + seed));
    servers.setNatMapper(
        announced -> {
          Address to = target.map(Address.of(announced.getHost(), announced.getPort()));
          return new org.redisson.misc.RedisURI(announced.getScheme(), to.host(), to.port());
        });
    RedissonClient client = Redisson.create(config);
    return new Open(
        (key, id) -> client.getList(key).add(id),
        key -> client.<String>getBucket(key).get(),
        client::shutdown);
  }

  private record Open(
      BiConsumer<String, String> writer, UnaryOperator<String> reader, Runnable closer)
      implements Subject.Client {
    @Override
    public void write(String key, String id) {
      writer.accept(key, id);
    }

    @Override
    public @Nullable String read(String key) {
      return reader.apply(key);
    }

    @Override
    public void close() {
      closer.run();
    }
  }
}
