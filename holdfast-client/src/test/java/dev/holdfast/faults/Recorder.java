package dev.holdfast.faults;

import static dev.holdfast.faults.Checks.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Address;
import dev.holdfast.EventListener;
import dev.holdfast.HoldfastException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Keeps a client's events, as text. */
final class Recorder implements EventListener {
  private final Queue<String> events = new ConcurrentLinkedQueue<>();

  List<String> all(String prefix) {
    return events.stream().filter(event -> event.startsWith(prefix)).toList();
  }

  void await(String prefix, int times) {
    eventually(() -> assertThat(all(prefix)).as(prefix).hasSizeGreaterThanOrEqualTo(times));
  }

  @Override
  public void connected(Address node) {
    events.add("connected " + node);
  }

  @Override
  public void connectFailed(Address node, HoldfastException cause) {
    events.add("connectFailed " + node + " " + cause.getMessage());
  }

  @Override
  public void disconnected(Address node, HoldfastException cause) {
    events.add(cause == null ? "closed " + node : "lost " + node + " " + cause.getMessage());
  }

  @Override
  public void holdStarted(Address primary) {
    events.add("holdStarted " + primary);
  }

  @Override
  public void holdEnded(Duration held) {
    events.add("holdEnded");
  }

  @Override
  public void primaryChanged(Address from, Address to) {
    events.add("primaryChanged " + from + " " + to);
  }

  @Override
  public void retrying(String command, int failures, Duration delay, HoldfastException cause) {
    events.add("retrying " + command + " " + failures + " " + cause.getMessage());
  }
}
