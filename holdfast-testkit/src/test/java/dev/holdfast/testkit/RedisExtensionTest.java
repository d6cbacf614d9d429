package dev.holdfast.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(RedisExtension.class)
class RedisExtensionTest {
  private static final List<RedisServer> given = new ArrayList<>();

  @AfterAll
  static void everyServerWasClosed() {
    assertThat(given).isNotEmpty().noneMatch(RedisServer::isRunning);
  }

  @Nested
  class AskedForByATest {
    @BeforeEach
    void count(RedisServer server) {
      server.call("INCR", "tests");
    }

    @RepeatedTest(2)
    void serverIsNewAndBehindTheProxy(FaultProxy proxy, RedisServer server) {
      record(server);
      try (RawConnection connection = RawConnection.open(proxy.port())) {
        assertThat(connection.call("GET", "tests")).isEqualTo("1");
      }
    }
  }

  @Nested
  class AskedForBeforeAll {
    @BeforeAll
    static void prepare(RedisServer server) {
      server.call("SET", "prepared", "yes");
    }

    @RepeatedTest(2)
    void serverIsShared(RedisServer server) {
      record(server);
      assertThat(server.call("GET", "prepared")).isEqualTo("yes");
    }
  }

  private static synchronized void record(RedisServer server) {
    given.add(server);
  }
}
