package dev.holdfast.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Holdfast;
import dev.holdfast.Reply;
import org.junit.jupiter.api.Test;

class Resp2CommandsTest extends CommandSuite {
  @Override
  Holdfast.Builder configure(Holdfast.Builder builder) {
    return builder.resp3(false);
  }

  @Test
  void connectionSpeaksResp2() {
    assertThat(client.primary().call("HGETALL", "none")).isInstanceOf(Reply.Array.class);
  }
}
