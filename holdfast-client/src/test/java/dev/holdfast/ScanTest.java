package dev.holdfast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.testkit.RedisServer;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** A cursor means something only to the process that gave it. */
class ScanTest extends OneServer {
  @Test
  void scanGoesOnOverANewConnectionToTheSameServer() {
    server.call("DEBUG", "POPULATE", 200);
    Iterator<String> scan = redis.scan().iterator();
    Set<String> seen = new HashSet<>(Set.of(scan.next()));
    proxy.loseNextReply("SCAN");
    scan.forEachRemaining(seen::add);
    assertThat(seen).hasSize(200);
  }

  @Test
  void scanSaysThatItsServerRestarted() {
    try (RedisServer own = RedisServer.builder().persistent().start();
        Holdfast direct = Holdfast.connect(own.uri())) {
      own.call("DEBUG", "POPULATE", 200);
      Iterator<String> scan = direct.primary().scan().iterator();
      scan.next();
      own.kill();
      own.restart();
      assertReplaced(scan);
    }
  }

  @Test
  void scanSaysThatItsAddressLeadsToAnotherServer() {
    try (RedisServer other = RedisServer.start()) {
      // More than this one has had, so that its numbers of clients give nothing away.
      long clients = (Long) server.call("CLIENT", "ID") + 20;
      while ((Long) other.call("CLIENT", "ID") < clients) {
        other.connect().close();
      }
      server.call("DEBUG", "POPULATE", 200);
      Iterator<String> scan = redis.scan().iterator();
      scan.next();
      proxy.retarget(other);
      proxy.resetConnections();
      assertReplaced(scan);
    }
  }

  private static void assertReplaced(Iterator<String> scan) {
    assertThatThrownBy(() -> scan.forEachRemaining(key -> {}))
        .isInstanceOf(NodeReplacedException.class);
  }
}
