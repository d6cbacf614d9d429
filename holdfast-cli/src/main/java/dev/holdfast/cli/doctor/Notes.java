package dev.holdfast.cli.doctor;

import dev.holdfast.Address;
import dev.holdfast.cli.doctor.Facts.Server;
import dev.holdfast.cli.doctor.Report.Finding;
import dev.holdfast.cli.doctor.Report.Skip;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What one check has to say. The same words about several servers become one entry. */
final class Notes {
  private record Words(Severity severity, String id, String problem, String fix) {}

  private final Check check;
  private final Map<Words, Set<Address>> findings = new LinkedHashMap<>();
  private final Map<String, Set<Address>> skips = new LinkedHashMap<>();

  Notes(Check check) {
    this.check = check;
  }

  void add(Severity severity, String id, String problem, String fix, Server... where) {
    put(findings, new Words(severity, id, problem, fix), where);
  }

  void skip(String reason, Server... where) {
    put(skips, reason, where);
  }

  /** Returns whether a server gave these fields, and notes the check as skipped if it did not. */
  boolean given(Server server, Fields fields, String... names) {
    for (String name : names) {
      if (!fields.has(name)) {
        String refusal = fields.refusal();
        skip(refusal == null ? "the server does not report " + name : refusal, server);
        return false;
      }
    }
    return true;
  }

  List<Finding> findings() {
    List<Finding> all = new ArrayList<>();
    findings.forEach(
        (words, where) ->
            all.add(
                new Finding(
                    words.severity,
                    words.id,
                    check,
                    words.problem,
                    words.fix,
                    List.copyOf(where))));
    return all;
  }

  List<Skip> skips() {
    List<Skip> all = new ArrayList<>();
    skips.forEach((reason, where) -> all.add(new Skip(check, reason, List.copyOf(where))));
    return all;
  }

  private static <K> void put(Map<K, Set<Address>> entries, K key, Server... where) {
    Set<Address> addresses = entries.computeIfAbsent(key, unused -> new LinkedHashSet<>());
    for (Server server : where) {
      addresses.add(server.address());
    }
  }
}
