package dev.holdfast.internal.topology.sentinel;

import static java.util.stream.Collectors.joining;

import dev.holdfast.Address;
import dev.holdfast.internal.config.SentinelSettings;
import dev.holdfast.internal.connection.Dialer;
import dev.holdfast.internal.connection.Fault;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The sentinels that the user named, and those that they name. Owned by the loop. */
final class Roster {
  private static final int MAX_SENTINELS = 64;

  private final Dialer dialer;
  private final SentinelSettings settings;
  private final Sentinel.Observer observer;
  private final List<Sentinel> sentinels = new ArrayList<>();
  private boolean watching;

  Roster(
      List<Address> seeds, Dialer dialer, SentinelSettings settings, Sentinel.Observer observer) {
    this.dialer = dialer;
    this.settings = settings;
    this.observer = observer;
    seeds.stream()
        .distinct()
        .forEach(seed -> sentinels.add(new Sentinel(seed, true, dialer, settings, observer)));
  }

  List<Sentinel> all() {
    return List.copyOf(sentinels);
  }

  /** Returns the views of those that answer, one for each sentinel however many names it has. */
  Map<Sentinel, View> views() {
    Map<Sentinel, View> views = new LinkedHashMap<>();
    for (Sentinel sentinel : sentinels) {
      View view = sentinel.view();
      if (view != null
          && (view.id().isEmpty()
              || views.values().stream().noneMatch(v -> v.id().equals(view.id())))) {
        views.put(sentinel, view);
      }
    }
    return views;
  }

  void watch(boolean on) {
    watching = on;
    all().forEach(sentinel -> sentinel.watch(on));
  }

  /**
   * Adds the live sentinels that the others list, and drops learned ones that are gone or twice.
   */
  void learn() {
    Map<Sentinel, View> views = views();
    List<View.Member> listed =
        views.values().stream()
            .flatMap(view -> view.sentinels().stream())
            .filter(member -> !member.flags().contains("s_down"))
            .filter(member -> views.values().stream().noneMatch(v -> v.id().equals(member.id())))
            .toList();
    for (Sentinel sentinel : all()) {
      boolean twice = sentinel.view() != null && !views.containsKey(sentinel);
      boolean gone =
          sentinel.fault() != null
              && !views.isEmpty()
              && listed.stream().noneMatch(member -> member.address().equals(sentinel.address));
      if (!sentinel.seed && (twice || gone)) {
        sentinels.remove(sentinel);
        sentinel.close();
      }
    }
    for (View.Member member : listed) {
      if (sentinels.size() < MAX_SENTINELS
          && sentinels.stream().noneMatch(s -> s.address.equals(member.address()))) {
        Sentinel sentinel = new Sentinel(member.address(), false, dialer, settings, observer);
        sentinels.add(sentinel);
        sentinel.watch(watching);
      }
    }
  }

  /** Says why no sentinel has named a primary. */
  Fault whyNoPrimary() {
    List<Fault> faults = sentinels.stream().map(Sentinel::fault).filter(Objects::nonNull).toList();
    String all = faults.stream().map(Fault::detail).collect(joining("; "));
    return faults.stream()
        .filter(Fault::permanent)
        .findFirst()
        .orElseGet(
            () ->
                Fault.of(
                    Fault.Kind.NO_PRIMARY,
                    "no sentinel names a primary for \"" + settings.service() + "\": " + all));
  }

  void close() {
    all().forEach(Sentinel::close);
  }
}
