package dev.holdfast.internal.catalog;

import static dev.holdfast.internal.catalog.Arguments.options;
import static dev.holdfast.internal.catalog.Arguments.requireSome;
import static dev.holdfast.internal.catalog.Arguments.values;
import static dev.holdfast.internal.command.Decoders.BOOLEAN;
import static dev.holdfast.internal.command.Decoders.DOUBLE;
import static dev.holdfast.internal.command.Decoders.DOUBLE_OR_NULL;
import static dev.holdfast.internal.command.Decoders.LONG;
import static dev.holdfast.internal.command.Decoders.TEXT_OR_NULL;
import static dev.holdfast.internal.command.Decoders.listOf;
import static dev.holdfast.internal.command.Decoders.orNull;
import static dev.holdfast.internal.command.Decoders.pairOf;

import dev.holdfast.Reply;
import dev.holdfast.command.GeoAddOptions;
import dev.holdfast.command.GeoMatch;
import dev.holdfast.command.GeoPoint;
import dev.holdfast.command.GeoSearchOptions;
import dev.holdfast.command.GeoUnit;
import dev.holdfast.internal.command.Codecs;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.command.Decoder;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Commands on places, which Redis keeps in sorted sets. */
@Catalog
public final class GeoCommands {
  private static final Decoder<GeoPoint> POINT = pairOf(DOUBLE, DOUBLE, GeoPoint::new);

  private GeoCommands() {}

  /** Adds or moves a place, and returns whether it is new. */
  public static <K, V> Command<Boolean> geoadd(
      Codecs<K, V> c, K key, double longitude, double latitude, V member) {
    return c.write("GEOADD", key)
        .arg(longitude)
        .arg(latitude)
        .value(c.values(), member)
        .returning(BOOLEAN);
  }

  /** Adds or moves places, and returns how many are new. */
  public static <K, V> Command<Long> geoadd(
      Codecs<K, V> c, K key, Map<? extends V, GeoPoint> places) {
    return geoadd(c, key, places, GeoAddOptions.defaults());
  }

  /** Adds places as the options say, and returns how many are new; or with {@code ch}, changed. */
  public static <K, V> Command<Long> geoadd(
      Codecs<K, V> c, K key, Map<? extends V, GeoPoint> places, GeoAddOptions options) {
    Command<Reply> command = options(c.write("GEOADD", key), options);
    requireSome(command, places.keySet(), "place");
    places.forEach(
        (member, point) ->
            command.arg(point.longitude()).arg(point.latitude()).value(c.values(), member));
    return command.returning(LONG);
  }

  /** Returns where {@code members} are, in order, with null for one that is missing. */
  public static <K, V> Command<List<@Nullable GeoPoint>> geopos(
      Codecs<K, V> c, K key, Collection<? extends V> members) {
    return values(c.read("GEOPOS", key), c, members).returning(listOf(orNull(POINT)));
  }

  /** Returns the geohashes of {@code members}, in order, with null for one that is missing. */
  public static <K, V> Command<List<@Nullable String>> geohash(
      Codecs<K, V> c, K key, Collection<? extends V> members) {
    return values(c.read("GEOHASH", key), c, members).returning(listOf(TEXT_OR_NULL));
  }

  /** Returns the distance between two places, or null if either is missing. */
  public static <K, V> Command<@Nullable Double> geodist(
      Codecs<K, V> c, K key, V from, V to, GeoUnit unit) {
    return c.read("GEODIST", key)
        .value(c.values(), from)
        .value(c.values(), to)
        .arg(unit.toString())
        .returning(DOUBLE_OR_NULL);
  }

  /** Returns the places in an area around {@code center}. */
  public static <K, V> Command<List<GeoMatch<V>>> geosearch(
      Codecs<K, V> c, K key, GeoPoint center, GeoSearchOptions area) {
    return matches(around(c.read("GEOSEARCH", key), center, area), c);
  }

  /** Returns the places in an area around {@code member}, which must exist, and is one of them. */
  public static <K, V> Command<List<GeoMatch<V>>> geosearchFromMember(
      Codecs<K, V> c, K key, V member, GeoSearchOptions area) {
    return matches(aroundMember(c.read("GEOSEARCH", key), c, member, area), c);
  }

  /** Stores the places in an area around {@code center}, and returns how many. */
  public static <K, V> Command<Long> geosearchstore(
      Codecs<K, V> c, K destination, K source, GeoPoint center, GeoSearchOptions area) {
    return around(c.write("GEOSEARCHSTORE", destination).key(c.keys(), source), center, area)
        .returning(LONG);
  }

  /** Stores the places in an area around {@code member}, and returns how many. */
  public static <K, V> Command<Long> geosearchstoreFromMember(
      Codecs<K, V> c, K destination, K source, V member, GeoSearchOptions area) {
    return aroundMember(
            c.write("GEOSEARCHSTORE", destination).key(c.keys(), source), c, member, area)
        .returning(LONG);
  }

  private static Command<Reply> around(
      Command<Reply> command, GeoPoint center, GeoSearchOptions area) {
    return options(command.arg("FROMLONLAT").arg(center.longitude()).arg(center.latitude()), area);
  }

  private static <V> Command<Reply> aroundMember(
      Command<Reply> command, Codecs<?, V> c, V member, GeoSearchOptions area) {
    return options(command.arg("FROMMEMBER").value(c.values(), member), area);
  }

  private static <V> Command<List<GeoMatch<V>>> matches(Command<Reply> command, Codecs<?, V> c) {
    Decoder<GeoMatch<V>> match =
        reply -> {
          List<Reply> parts = reply.asList();
          return new GeoMatch<>(
              c.value.decode(parts.get(0)), parts.get(1).asDouble(), POINT.decode(parts.get(2)));
        };
    return command.arg("WITHDIST").arg("WITHCOORD").returning(listOf(match));
  }
}
