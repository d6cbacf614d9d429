package dev.holdfast.internal.config;

import dev.holdfast.Credentials;
import dev.holdfast.internal.command.Utf8;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the small pieces of a URI. An error names the piece and never quotes it: in a URI that is
 * wrong, any piece may be part of a password.
 */
final class UriText {
  private static final Pattern ESCAPES = Pattern.compile("(?:%\\p{XDigit}{2})++|%");
  private static final Pattern NUMBER = Pattern.compile("[0-9]{1,9}");

  private UriText() {}

  static IllegalArgumentException invalid(String reason) {
    return new IllegalArgumentException("The URI is not valid: " + reason + ".");
  }

  /** Undoes percent-encoding. A plus sign stays, as it is common in passwords. */
  static String decode(String what, String text) {
    return ESCAPES
        .matcher(text)
        .replaceAll(escapes -> Matcher.quoteReplacement(unescape(what, escapes.group())));
  }

  static boolean isNumber(String text) {
    return NUMBER.matcher(text).matches();
  }

  static int database(String text) {
    if (!isNumber(text)) {
      throw invalid("the database must be a number, from 0");
    }
    return Integer.parseInt(text);
  }

  /** Returns null if both are empty, as they are when a template had nothing to fill in. */
  static @Nullable Credentials credentials(String username, String password) {
    if (username.isEmpty()) {
      return password.isEmpty() ? null : Credentials.of(password);
    }
    return Credentials.of(username, password);
  }

  private static String unescape(String what, String escapes) {
    if (escapes.equals("%")) {
      throw invalid(what + " has a % without two hex digits after it. Write % itself as %25");
    }
    try {
      return Utf8.decode(HexFormat.of().withPrefix("%").parseHex(escapes));
    } catch (IllegalArgumentException e) {
      throw invalid(what + " has %-escapes that are not UTF-8. Write % itself as %25");
    }
  }
}
