package dev.holdfast;

import static dev.holdfast.internal.check.Checks.present;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A password, and perhaps an ACL user. Both are sent just as they are given, in UTF-8. Immutable
 * and thread-safe; {@link #toString()} hides the password.
 */
public final class Credentials {
  private final @Nullable String username;
  private final String password;

  private Credentials(@Nullable String username, String password) {
    this.username = username;
    this.password = password;
  }

  /**
   * Returns the password of the default user, as set by {@code requirepass}.
   *
   * @throws IllegalArgumentException if it is empty
   */
  public static Credentials of(String password) {
    if (present("The password", password).isEmpty()) {
      throw new IllegalArgumentException(
          "The password is empty. If the server has none, set none.");
    }
    return new Credentials(null, password);
  }

  /**
   * Returns an ACL user's name and password. A {@code nopass} user may have an empty one.
   *
   * @throws IllegalArgumentException if the name is empty
   */
  public static Credentials of(String username, String password) {
    if (present("The username", username).isEmpty()) {
      throw new IllegalArgumentException(
          "The username is empty. For the default user, give only a password.");
    }
    return new Credentials(username, present("The password", password));
  }

  /** Returns the user's name, or null for the default user. */
  public @Nullable String username() {
    return username;
  }

  /** Returns the password. */
  public String password() {
    return password;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Credentials that
        && Objects.equals(username, that.username)
        && password.equals(that.password);
  }

  /** Leaves the password out, since a hash that is logged would help to guess it. */
  @Override
  public int hashCode() {
    return Objects.hashCode(username);
  }

  @Override
  public String toString() {
    return "Credentials[" + (username == null ? "" : username + ", ") + "****]";
  }
}
