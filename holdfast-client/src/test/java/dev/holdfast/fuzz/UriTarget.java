package dev.holdfast.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.internal.config.SettingsDraft;
import java.net.URLEncoder;

/** Text gives settings or an IllegalArgumentException, and neither shows a password. */
public final class UriTarget {
  private static final String SECRET = "qzsecretzq";

  private UriTarget() {}

  public static void fuzzerTestOneInput(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    describe(text);
    if (text.contains(SECRET)) {
      return;
    }
    hides("redis://user:" + SECRET + "@" + text);
    hides("redis://user:" + text + SECRET + "@host");
    hides("redis://user:" + SECRET + text + "@host");
    hides("redis+sentinel://host/service?sentinelPassword=" + SECRET + text);

    String encoded = URLEncoder.encode(text, UTF_8).replace("+", "%20");
    var data = SettingsDraft.fromUri("redis://user:" + encoded + "@host").settings().data();
    if (!data.credentials().get().password().equals(text)) {
      throw new AssertionError("An encoded password was changed.");
    }
  }

  private static void hides(String uri) {
    String shown = describe(uri);
    if (shown.contains(SECRET)) {
      throw new AssertionError(uri + " shows its password: " + shown);
    }
  }

  private static String describe(String uri) {
    try {
      return SettingsDraft.fromUri(uri).settings().toString();
    } catch (IllegalArgumentException e) {
      return e + " " + e.getCause();
    }
  }
}
