package dev.holdfast.internal.connection;

import dev.holdfast.Reply;
import dev.holdfast.internal.resp.RespWriter;
import java.util.ArrayDeque;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The requests that a connection has written, once for each reply that they are owed. */
final class InFlight {
  private record Waiter(long answered, Runnable task) {}

  private final ArrayDeque<Request> owed = new ArrayDeque<>();
  private final ArrayDeque<Waiter> waiters = new ArrayDeque<>(0);
  private long answered;
  private int weight;

  void write(Request request, RespWriter out) {
    int replies = 1; // If it throws half-way, it is owed an ending all the same.
    try {
      replies = request.writeTo(out);
    } finally {
      expect(request, replies);
    }
  }

  void expect(Request request, int replies) {
    for (int i = 0; i < replies; i++) {
      owed.add(request);
      weight += request.weight();
    }
  }

  void answer(Reply reply) {
    Request request = owed.remove();
    weight -= request.weight();
    answered++;
    request.replied(reply);
    while (!waiters.isEmpty() && waiters.element().answered() <= answered) {
      waiters.remove().task().run();
    }
  }

  void lose(Fault fault) {
    for (Request request = owed.poll(); request != null; request = owed.poll()) {
      if (request != owed.peek()) {
        request.lost(fault);
      }
    }
    for (Waiter waiter = waiters.poll(); waiter != null; waiter = waiters.poll()) {
      waiter.task().run();
    }
  }

  /**
   * Returns a request that writes nothing, and runs {@code task} when its turn for a reply comes.
   */
  Request barrier(Runnable task) {
    return new Request() {
      @Override
      public int writeTo(RespWriter out) {
        if (owed.isEmpty()) {
          task.run();
        } else {
          waiters.add(new Waiter(answered + owed.size(), task));
        }
        return 0;
      }

      @Override
      public void replied(Reply reply) {
        throw new IllegalStateException("A barrier asks for no reply.");
      }

      @Override
      public void unsent(Fault fault) {
        task.run();
      }

      @Override
      public void lost(Fault fault) {
        task.run();
      }
    };
  }

  @Nullable Request oldest() {
    return owed.peek();
  }

  int weight() {
    return weight;
  }

  boolean isEmpty() {
    return owed.isEmpty();
  }

  boolean allMatch(Predicate<Request> test) {
    return owed.stream().allMatch(test);
  }
}
