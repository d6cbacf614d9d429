package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Reply;
import org.junit.jupiter.api.Test;

class Resp3CommandsTest extends CommandSuite {
  @Test
  void connectionSpeaksResp3() {
    assertThat(client.primary().call("HGETALL", "none")).isInstanceOf(Reply.Pairs.class);
  }
}
