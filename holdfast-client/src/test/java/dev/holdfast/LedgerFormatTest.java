package dev.holdfast;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Holds the stored format to a fixture. */
class LedgerFormatTest extends WriteRig {
  private List<String> fixture;
  private Redis<String, String> redis;
  private String ledger;

  @BeforeEach
  void openLedger() throws IOException {
    fixture = lines("/ledger/v1.txt");
    redis = view(Delivery.EXACTLY_ONCE);
    ledger = ledgers().get(0);
  }

  @Test
  void scriptReplaysFromALedgerOfFormatV1() {
    server.call("DEL", ledger);
    for (String line : fixture) {
      String[] member = line.split(" ", 2);
      server.call("ZADD", ledger, member[0], HexFormat.of().parseHex(member[1]));
    }
    runPipeline();
    runTransaction();
    assertThat(server.call("KEYS", "*")).isEqualTo(List.of(ledger));
  }

  @Test
  void scriptWritesFormatV1() {
    assertThat(ledger).matches("holdfast:ledger:v1:[0-9a-f]{32}");
    server.call("MSET", "n", 40, "big", 1L << 53);
    server.call("RPUSH", "l", "a", "b");
    runPipeline();
    assertThat(member(0)).isEqualTo(fixture.get(0));
    assertThat(member(1)).isEqualTo(fixture.get(1));
    runTransaction();
    assertThat(member(1)).isEqualTo(fixture.get(2));
  }

  private void runPipeline() {
    Batch<String, String> batch = redis.pipeline();
    batch.incr("n");
    batch.set("s", "text");
    batch.lpop("none");
    batch.lpop("l", 2);
    var wrong = batch.lpop("s");
    batch.incr("big");
    assertThat(assertFails(BatchException.class, Outcome.PARTLY_APPLIED, batch::execute).results())
        .containsExactly(41L, null, null, List.of("a", "b"), null, (1L << 53) + 1);
    assertServerRefuses("WRONGTYPE", wrong::join);
  }

  private void runTransaction() {
    Batch<String, String> batch = redis.transaction();
    batch.incr("n");
    batch.get("n");
    assertThat(batch.execute()).containsExactly(42L, "42");
  }

  private String member(int rank) {
    byte[] bytes = (byte[]) ((List<?>) server.callBinary("ZRANGE", ledger, rank, rank)).get(0);
    // From 7.0, the server gives each error a second field, which means nothing to the ledger.
    String extra = HexFormat.of().formatHex("ignore_error_stats_update".getBytes(UTF_8));
    String hex = HexFormat.of().formatHex(bytes).replace("82b9" + extra + "c3", "81");
    return server.call("ZSCORE", ledger, bytes) + " " + hex;
  }
}
