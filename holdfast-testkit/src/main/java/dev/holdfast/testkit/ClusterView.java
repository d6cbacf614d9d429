package dev.holdfast.testkit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What one node believed about its cluster at one moment: its {@code CLUSTER NODES}. */
record ClusterView(List<Member> members) {

  /** Slots from first to last, both included. */
  record Range(int first, int last) {}

  record Member(
      String id, int port, Set<String> flags, String primaryId, long epoch, List<Range> slots) {

    static Member parse(String line) {
      String[] words = line.split(" ", -1);
      String address = words[1].substring(0, words[1].indexOf('@'));
      List<Range> slots = new ArrayList<>();
      for (int i = 8; i < words.length; i++) {
        // A slot in brackets is a migration, not a claim.
        if (!words[i].startsWith("[")) {
          String[] ends = words[i].split("-", -1);
          slots.add(new Range(Integer.parseInt(ends[0]), Integer.parseInt(ends[ends.length - 1])));
        }
      }
      return new Member(
          words[0],
          Integer.parseInt(address.substring(address.lastIndexOf(':') + 1)),
          Set.of(words[2].split(",", -1)),
          words[3],
          Long.parseLong(words[6]),
          slots);
    }

    boolean owns(int slot) {
      return slots.stream().anyMatch(range -> range.first <= slot && slot <= range.last);
    }

    boolean isHealthy() {
      return Stream.of("fail", "fail?", "handshake", "noaddr").noneMatch(flags::contains);
    }
  }

  static ClusterView of(RedisServer node) {
    String reply = node.call("CLUSTER", "NODES").toString();
    return new ClusterView(
        reply.lines().map(Member::parse).sorted(Comparator.comparingInt(Member::port)).toList());
  }

  Optional<Member> ownerOf(int slot) {
    return members.stream().filter(member -> member.owns(slot)).findFirst();
  }

  Optional<Member> member(RedisServer node) {
    return members.stream().filter(member -> member.port == node.port()).findFirst();
  }

  boolean seesHealthy(RedisServer node) {
    return member(node).filter(Member::isHealthy).isPresent();
  }

  /** Who follows whom and owns what. Equal for nodes that agree. */
  List<String> layout() {
    return members.stream().map(m -> m.id + " " + m.primaryId + " " + m.slots).toList();
  }
}
