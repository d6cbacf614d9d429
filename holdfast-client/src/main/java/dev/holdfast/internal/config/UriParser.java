package dev.holdfast.internal.config;

import static dev.holdfast.internal.config.UriText.decode;
import static dev.holdfast.internal.config.UriText.invalid;

import dev.holdfast.Address;
import dev.holdfast.Credentials;
import dev.holdfast.Tls;
import dev.holdfast.internal.check.Checks;
import dev.holdfast.internal.config.UriOptions.Option;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a URI as people paste it. {@link java.net.URI} will not do: it knows no list of hosts and
 * no underscore in one, and its errors quote the password.
 */
final class UriParser {
  private static final int DATA_PORT = 6379;
  private static final int SENTINEL_PORT = 26379;
  private static final String OPENING_QUOTES = "\"'`<\u201c\u2018";
  private static final String CLOSING_QUOTES = "\"'`>\u201d\u2019";
  private static final Pattern SCHEME =
      Pattern.compile(
          "(?:redis|valkey)(?<tls>s|\\+ssl|\\+tls)?(?:[+-](?<kind>sentinel|cluster|unix|socket))?");
  private static final Pattern PARTS =
      Pattern.compile(
          "(?<authority>[^/?#]*)(?<path>[^?#]*)(?:\\?(?<query>[^#]*))?(?:#(?<fragment>.*))?",
          Pattern.DOTALL);
  private static final Pattern HOST =
      Pattern.compile(
          "(?:(?<name>[\\p{L}\\p{N}._-]+)|\\[(?<ip>[\\p{XDigit}:.]+)(?:%(?:25)?(?<zone>[\\w.-]+))?])"
              + "(?::(?<port>[^:]*))?");

  private final String scheme;
  private final @Nullable String userInfo;
  private final String hosts;
  private final String path;
  private final String fragment;
  private final UriOptions options;

  private UriParser(String scheme, String rest) {
    Matcher parts = PARTS.matcher(rest);
    if (!parts.matches()) {
      throw new AssertionError("Every part is optional.");
    }
    String authority = parts.group("authority");
    // Guessing which @ ends the password could send a part of it to DNS as a host name.
    if (!authority.isEmpty() && rest.indexOf('@', authority.length()) >= 0) {
      throw invalid(
          rest.contains("://")
              ? "it has a second ://. Give the scheme and credentials once, then hosts with commas"
              : "an @ comes after a /, ? or #. In a password or an option, write / as %2F,"
                  + " ? as %3F, # as %23 and @ as %40, or give the password to the builder");
    }
    int at = authority.lastIndexOf('@');
    this.scheme = scheme;
    this.userInfo = at < 0 ? null : authority.substring(0, at);
    this.hosts = authority.substring(at + 1);
    this.path = parts.group("path");
    this.fragment = orEmpty(parts.group("fragment"));
    this.options = new UriOptions(orEmpty(parts.group("query")));
  }

  static SettingsDraft parse(String uri) {
    String text = unwrap(Checks.present("The URI", uri));
    if (text.isEmpty()) {
      throw invalid("it is empty. It should look like redis://host:6379");
    }
    if (text.chars().anyMatch(Character::isISOControl)) {
      throw invalid("it has a line break or another control character inside");
    }
    if (OPENING_QUOTES.indexOf(text.charAt(0)) >= 0) {
      throw invalid("it begins with a quote that is not closed at its end");
    }
    int mark = text.indexOf("://");
    if (mark < 0) {
      throw invalid("it has no scheme. It should look like redis://host:6379");
    }
    String scheme = text.substring(0, mark).toLowerCase(Locale.ROOT);
    Matcher known = SCHEME.matcher(scheme.equals("unix") ? "redis+unix" : scheme);
    if (!known.matches()) {
      throw unknownScheme(scheme);
    }
    return new UriParser(scheme, text.substring(mark + "://".length()))
        .draft(orEmpty(known.group("kind")), known.group("tls") != null);
  }

  private SettingsDraft draft(String kind, boolean tls) {
    if (!kind.equals("sentinel")) {
      options.refuseThoseForSentinels();
      if (!fragment.isEmpty()) {
        throw invalid(
            "it has a #. A service needs redis+sentinel://; anywhere else, write # as %23");
      }
    }
    SettingsDraft draft =
        switch (kind) {
          case "sentinel" -> sentinel();
          case "cluster" -> withDatabase(SettingsDraft.cluster(addresses(DATA_PORT)), segments());
          case "unix", "socket" -> unix();
          default -> standalone();
        };
    if (tls) {
      draft.tls(Tls.defaults());
    }
    Credentials credentials = credentials();
    draft.credentials(() -> credentials);
    options.applyTo(draft);
    return draft;
  }

  private SettingsDraft standalone() {
    if (hosts.isEmpty() && path.length() > 1 && !UriText.isNumber(path.substring(1))) {
      throw invalid("it has no host. For a Unix socket, use redis+unix:///path");
    }
    List<Address> addresses = addresses(DATA_PORT);
    if (addresses.size() > 1) {
      throw invalid("it has several hosts, which need redis+sentinel:// or redis+cluster://");
    }
    return withDatabase(SettingsDraft.standalone(addresses.get(0)), segments());
  }

  private SettingsDraft unix() {
    String socket = decode("the socket's path", "/" + String.join("/", segments()));
    if (!hosts.isEmpty() || socket.equals("/")) {
      throw invalid("a Unix socket needs no host and an absolute path, as in redis+unix:///path");
    }
    return withDatabase(SettingsDraft.standalone(Address.unix(socket)), List.of());
  }

  private SettingsDraft sentinel() {
    List<Address> sentinels = addresses(SENTINEL_PORT);
    List<String> segments = segments();
    String service = options.get(Option.SENTINEL_MASTER_ID);
    boolean inPath = !segments.isEmpty() && !UriText.isNumber(segments.get(0));
    if ((inPath ? 1 : 0) + (service != null ? 1 : 0) + (fragment.isEmpty() ? 0 : 1) > 1) {
      throw invalid("it names the service twice. If a # is part of a password, write it as %23");
    }
    if (!fragment.isEmpty()) {
      if (fragment.contains("?")) {
        throw invalid("options must come before the # and the service");
      }
      service = decode("the service", fragment.replaceFirst("/$", ""));
    } else if (service == null) {
      // In Lettuce's form a number in the path is the database, and never the service.
      if (segments.isEmpty() || (!inPath && segments.size() == 1 && scheme.contains("-"))) {
        throw invalid("it names no service. It should look like redis+sentinel://host/mymaster");
      }
      service = decode("the service", segments.get(0));
      segments = segments.subList(1, segments.size());
    }
    return withDatabase(SettingsDraft.sentinel(service, sentinels), segments);
  }

  private SettingsDraft withDatabase(SettingsDraft draft, List<String> segments) {
    String option = options.get(Option.DB);
    if (segments.isEmpty()) {
      return option == null ? draft : draft.database(UriText.database(option));
    }
    int database = UriText.database(String.join("/", segments));
    if (option != null && UriText.database(option) != database) {
      throw invalid("its path and its option db name different databases");
    }
    return draft.database(database);
  }

  private @Nullable Credentials credentials() {
    Credentials fromOptions = options.credentials(Option.USERNAME, Option.PASSWORD);
    if (userInfo == null) {
      return fromOptions;
    }
    if (fromOptions != null) {
      throw invalid("it has credentials both before the @ and in its options");
    }
    // With no colon it is all password, as for redis-cli and Lettuce.
    int colon = userInfo.indexOf(':');
    return UriText.credentials(
        decode("the username", userInfo.substring(0, Math.max(0, colon))),
        decode("the password", userInfo.substring(colon + 1)));
  }

  private List<String> segments() {
    return Arrays.stream(path.split("/", -1)).filter(segment -> !segment.isEmpty()).toList();
  }

  private List<Address> addresses(int defaultPort) {
    if (hosts.endsWith(":") && path.startsWith("//")) {
      throw invalid("it has a second ://. Give the scheme once, then the hosts with commas");
    }
    List<Address> addresses = new ArrayList<>();
    String[] entries = hosts.split(",", -1);
    for (int i = 0; i < entries.length; i++) {
      String entry = trim(entries[i]);
      if (!entry.isEmpty()) {
        addresses.add(
            address(entries.length == 1 ? "the host" : "host " + (i + 1), entry, defaultPort));
      }
    }
    if (addresses.isEmpty()) {
      throw invalid("it has no host");
    }
    return addresses;
  }

  private static Address address(String which, String entry, int defaultPort) {
    Matcher host = HOST.matcher(entry);
    if (!host.matches()) {
      throw invalid(which + " " + faultOfHost(entry));
    }
    String digits = host.group("port");
    int port =
        digits == null ? defaultPort : UriText.isNumber(digits) ? Integer.parseInt(digits) : 0;
    if (port < 1 || port > 65_535) {
      throw invalid(
          "the port of "
              + which
              + " is not a number from 1 to 65535. If that is a password,"
              + " an @ and the host must follow it");
    }
    String name = host.group("name");
    String zone = host.group("zone");
    return Address.of(
        name != null ? name : host.group("ip") + (zone == null ? "" : "%" + zone), port);
  }

  private static String faultOfHost(String entry) {
    if (entry.contains("$") || entry.contains("{") || entry.contains("<")) {
      return "looks like a placeholder that was not filled in";
    }
    if (entry.contains(";") || entry.contains(" ")) {
      return "has a space or a semicolon in it. Put commas between hosts";
    }
    if (entry.indexOf(':') != entry.lastIndexOf(':') || entry.contains("[")) {
      return "is not host:port. An IPv6 address needs brackets, as in [::1]:6379";
    }
    return entry.startsWith(":") ? "is missing" : "has a character that no host name has";
  }

  private static IllegalArgumentException unknownScheme(String scheme) {
    if (!scheme.matches("[a-z0-9+.-]{0,24}")) {
      return invalid("there is text before its scheme. Give the URI alone, from redis://");
    }
    return invalid(
        "its scheme is \""
            + scheme
            + "\". Use redis, redis+sentinel, redis+cluster or redis+unix,"
            + " with rediss in place of redis for TLS");
  }

  /** Takes off the spaces and the pairs of quotes that come along from files, shells and chats. */
  private static String unwrap(String uri) {
    String text = trim(uri);
    while (text.length() >= 2) {
      int quote = OPENING_QUOTES.indexOf(text.charAt(0));
      if (quote < 0 || text.charAt(text.length() - 1) != CLOSING_QUOTES.charAt(quote)) {
        break;
      }
      text = trim(text.substring(1, text.length() - 1));
    }
    return text;
  }

  private static String trim(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isInvisible(text.charAt(from))) {
      from++;
    }
    while (from < to && isInvisible(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  private static boolean isInvisible(char c) {
    return Character.isWhitespace(c)
        || Character.isSpaceChar(c)
        || Character.getType(c) == Character.FORMAT;
  }

  private static String orEmpty(@Nullable String text) {
    return text == null ? "" : text;
  }
}
