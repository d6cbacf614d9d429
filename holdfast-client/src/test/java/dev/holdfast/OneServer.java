package dev.holdfast;

import dev.holdfast.testkit.FaultProxy;
import dev.holdfast.testkit.RedisServer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;

/** Gives a class one server, and each of its tests that server empty, a proxy and a client. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class OneServer {
  RedisServer server;
  FaultProxy proxy;
  Holdfast client;
  Redis<String, String> redis;

  @BeforeAll
  void startServer() {
    server = RedisServer.start();
  }

  @AfterAll
  void stopServer() {
    server.close();
  }

  @BeforeEach
  void connect() {
    Clusters.patiently().until(() -> blockedClients() == 0);
    server.call("FLUSHALL");
    server.call("CONFIG", "RESETSTAT");
    proxy = FaultProxy.start(server);
    client = Holdfast.connect(proxy.uri());
    redis = client.primary();
  }

  @AfterEach
  void disconnect() {
    client.close();
    proxy.close();
  }

  int blockedClients() {
    return Integer.parseInt(server.info("clients").get("blocked_clients"));
  }
}
