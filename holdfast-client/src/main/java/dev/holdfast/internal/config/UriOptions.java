package dev.holdfast.internal.config;

import static dev.holdfast.internal.config.UriText.invalid;
import static java.util.Comparator.comparingInt;

import dev.holdfast.Credentials;
import dev.holdfast.Delivery;
import dev.holdfast.SentinelMode;
import dev.holdfast.SocketOptions;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The query of a URI. Letter case, hyphens and underscores do not matter in a name. */
final class UriOptions {
  private static final Pattern TIME = Pattern.compile("([0-9]{1,12})(ms|s|m|h)");
  private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_.-]{1,40}");
  private static final int LONGEST_COMPARED = 40;

  enum Option {
    DB("db"),
    USERNAME("username"),
    PASSWORD("password"),
    CLIENT_NAME("clientName"),
    PROTOCOL("protocol"),
    TIMEOUT("timeout"),
    CONNECT_TIMEOUT("connectTimeout"),
    DELIVERY("delivery"),
    SENTINEL_USERNAME("sentinelUsername"),
    SENTINEL_PASSWORD("sentinelPassword"),
    SENTINEL_MODE("sentinelMode"),
    SENTINEL_TLS("sentinelTls"),
    SENTINEL_MASTER_ID("sentinelMasterId");

    private final String spelling;

    Option(String spelling) {
      this.spelling = spelling;
    }

    @Override
    public String toString() {
      return spelling;
    }
  }

  private final Map<Option, String> values = new EnumMap<>(Option.class);

  UriOptions(String query) {
    for (String pair : query.split("&", -1)) {
      if (pair.isEmpty()) {
        continue;
      }
      int equals = pair.indexOf('=');
      Option option = option(equals < 0 ? pair : pair.substring(0, equals), equals >= 0);
      if (equals < 0) {
        throw invalid("the option " + option + " has no = and no value");
      }
      String value = UriText.decode("the option " + option, pair.substring(equals + 1));
      if (values.put(option, value) != null) {
        throw invalid("the option " + option + " is given twice");
      }
    }
  }

  @Nullable String get(Option option) {
    return values.get(option);
  }

  @Nullable Credentials credentials(Option username, Option password) {
    if (values.containsKey(username) && !values.containsKey(password)) {
      throw invalid("the option " + username + " needs the option " + password + " beside it");
    }
    return UriText.credentials(
        values.getOrDefault(username, ""), values.getOrDefault(password, ""));
  }

  void refuseThoseForSentinels() {
    for (Option option : values.keySet()) {
      if (option.spelling.startsWith("sentinel")) {
        throw invalid("the option " + option + " needs the scheme redis+sentinel");
      }
    }
  }

  /** Applies all but the options that the rest of a URI can give too. */
  void applyTo(SettingsDraft draft) {
    Credentials ofSentinels = credentials(Option.SENTINEL_USERNAME, Option.SENTINEL_PASSWORD);
    draft.sentinelCredentials(() -> ofSentinels);
    values.forEach(
        (option, value) -> {
          switch (option) {
            case CLIENT_NAME -> draft.clientName(value);
            case PROTOCOL ->
                draft.resp3(choice(option, fold(value).replace("resp", ""), 2, 3) == 3);
            case TIMEOUT -> draft.timeout(time(option, value));
            case CONNECT_TIMEOUT ->
                draft.socketOptions(
                    SocketOptions.defaults().withConnectTimeout(time(option, value)));
            case DELIVERY -> draft.delivery(choice(option, value, Delivery.values()));
            case SENTINEL_MODE -> draft.sentinelMode(choice(option, value, SentinelMode.values()));
            case SENTINEL_TLS -> draft.sentinelsUseTls(choice(option, value, true, false));
            default -> {}
          }
        });
  }

  private Option option(String name, boolean hasValue) {
    String folded = fold(name).equals("database") ? "db" : fold(name);
    Option nearest =
        Collections.min(
            List.of(Option.values()),
            comparingInt(known -> distance(folded, fold(known.spelling))));
    if (fold(nearest.spelling).equals(folded)) {
      return nearest;
    }
    if (folded.equals("ssl") || folded.equals("tls")) {
      throw invalid("TLS is not an option, but a scheme: use rediss in place of redis");
    }
    String advice = " Did you mean " + nearest + "? The options are " + list(Option.values());
    if (values.containsKey(Option.PASSWORD) || values.containsKey(Option.SENTINEL_PASSWORD)) {
      throw invalid(
          "an option after the password is unknown. In a password, write & as %26." + advice);
    }
    boolean safeToShow = hasValue && PLAIN_NAME.matcher(name).matches();
    throw invalid((safeToShow ? "the option " + name : "an option") + " is unknown." + advice);
  }

  private static Duration time(Option option, String value) {
    if (value.equals("0")) {
      return Duration.ZERO;
    }
    Matcher time = TIME.matcher(value.toLowerCase(Locale.ROOT));
    if (!time.matches()) {
      // Other clients read a bare number as seconds or as milliseconds, so it is not guessed.
      throw invalid(
          "the option " + option + " needs a whole number and a unit: 500ms, 2s, 1m or 1h");
    }
    ChronoUnit unit =
        switch (time.group(2)) {
          case "ms" -> ChronoUnit.MILLIS;
          case "s" -> ChronoUnit.SECONDS;
          case "m" -> ChronoUnit.MINUTES;
          default -> ChronoUnit.HOURS;
        };
    return Duration.of(Long.parseLong(time.group(1)), unit);
  }

  @SafeVarargs
  @SuppressWarnings("varargs") // The array is only read.
  private static <T> T choice(Option option, String value, T... choices) {
    for (T choice : choices) {
      if (fold(choice.toString()).equals(fold(value))) {
        return choice;
      }
    }
    throw invalid("the option " + option + " must be one of " + list(choices));
  }

  private static String list(Object[] items) {
    return String.join(", ", Arrays.stream(items).map(Object::toString).toList());
  }

  private static String fold(String name) {
    return name.toLowerCase(Locale.ROOT).replace("_", "").replace("-", "");
  }

  /** Returns how many characters must be added or dropped to turn one into the other. */
  private static int distance(String typed, String known) {
    int length = Math.min(typed.length(), LONGEST_COMPARED);
    int[][] common = new int[length + 1][known.length() + 1];
    for (int i = 0; i < length; i++) {
      for (int j = 0; j < known.length(); j++) {
        common[i + 1][j + 1] =
            typed.charAt(i) == known.charAt(j)
                ? common[i][j] + 1
                : Math.max(common[i][j + 1], common[i + 1][j]);
      }
    }
    return length + known.length() - 2 * common[length][known.length()];
  }
}
