package dev.holdfast.cli;

import dev.holdfast.Credentials;
import dev.holdfast.Holdfast;
import dev.holdfast.Tls;
import dev.holdfast.internal.config.Endpoint;
import dev.holdfast.internal.config.SentinelSettings;
import dev.holdfast.internal.config.Settings;
import dev.holdfast.internal.config.SettingsDraft;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The mixin of the subcommands that talk to a deployment: its URI, credentials and TLS files. */
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
public final class ServerOptions {
  private static final String PASSWORD = "HOLDFAST_PASSWORD";
  private static final String SENTINEL_PASSWORD = "HOLDFAST_SENTINEL_PASSWORD";

  @Parameters(
      index = "0",
      paramLabel = "URI",
      description = {
        "redis://HOST[:PORT][/DB]",
        "redis+sentinel://HOST[:PORT],.../SERVICE[/DB]",
        "redis+cluster://HOST[:PORT],...",
        "redis+unix:///PATH",
        "Write rediss for TLS. Put passwords in " + PASSWORD + " and " + SENTINEL_PASSWORD + "."
      })
  private String uri;

  @Option(names = "--user", paramLabel = "NAME", description = "The data nodes' ACL user.")
  private @Nullable String user;

  @Option(names = "--sentinel-user", paramLabel = "NAME", description = "The sentinels' ACL user.")
  private @Nullable String sentinelUser;

  @Option(
      names = "--cacert",
      paramLabel = "FILE",
      description = "Trust only the certificates in this PEM file.")
  private @Nullable Path trusted;

  @Option(names = "--cert", paramLabel = "FILE", description = "Show this PEM client certificate.")
  private @Nullable Path certificate;

  @Option(
      names = "--key",
      paramLabel = "FILE",
      description = "Its private key, if that is not in the same file.")
  private @Nullable Path key;

  /** Returns a builder with all that the command line and the environment say. */
  public Holdfast.Builder builder(Terminal terminal) {
    Settings settings = draft(terminal).settings();
    Holdfast.Builder builder = Holdfast.builder(uri).credentials(settings.data().credentials());
    Optional.ofNullable(settings.data().tls()).ifPresent(builder::tls);
    SentinelSettings sentinels = settings.sentinel();
    if (sentinels != null) {
      builder.sentinelCredentials(sentinels.endpoint().credentials());
      Optional.ofNullable(sentinels.endpoint().tls()).ifPresent(builder::sentinelTls);
    }
    return builder;
  }

  /** Returns the same as settings, for a command that talks to each server by itself. */
  public SettingsDraft draft(Terminal terminal) {
    SettingsDraft draft = SettingsDraft.fromUri(uri);
    Settings inUri = draft.settings();
    Credentials ofData = credentials(inUri.data(), user, terminal, PASSWORD);
    draft.credentials(() -> ofData);
    SentinelSettings sentinels = inUri.sentinel();
    if (sentinels != null) {
      Credentials ofSentinels =
          credentials(sentinels.endpoint(), sentinelUser, terminal, SENTINEL_PASSWORD);
      draft.sentinelCredentials(() -> ofSentinels);
    }
    if (trusted != null || certificate != null || key != null) {
      boolean dataUsesTls = inUri.data().tls() != null;
      if (!dataUsesTls && (sentinels == null || sentinels.endpoint().tls() == null)) {
        throw new IllegalArgumentException(
            "TLS files were given, but the URI does not use TLS. Write rediss in place of redis.");
      }
      return dataUsesTls ? draft.tls(tls()) : draft.sentinelTls(tls());
    }
    return draft;
  }

  private Tls tls() {
    Tls tls = trusted == null ? Tls.defaults() : Tls.defaults().withTrustedCertificates(trusted);
    if (certificate != null) {
      return tls.withClientCertificate(certificate, key == null ? certificate : key);
    }
    if (key != null) {
      throw new IllegalArgumentException("--key needs --cert beside it.");
    }
    return tls;
  }

  private static @Nullable Credentials credentials(
      Endpoint side, @Nullable String user, Terminal terminal, String variable) {
    Credentials inUri = side.credentials().get();
    String password = terminal.variable(variable);
    if (inUri != null && !inUri.password().isEmpty()) {
      // In redis://app@host the word is a password, which is easy to take for a user.
      if (password != null) {
        throw new IllegalArgumentException(
            "The URI has a password, and so has %s. Give only one. Name a user with an option."
                .formatted(variable));
      }
      password = inUri.password();
    }
    String name = user == null && inUri != null ? inUri.username() : user;
    if (name != null) {
      return Credentials.of(name, password == null ? "" : password);
    }
    return password == null ? null : Credentials.of(password);
  }
}
