package dev.holdfast.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.holdfast.Credentials;
import dev.holdfast.Delivery;
import dev.holdfast.SentinelMode;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UriParserTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      redis://h                                    | STANDALONE [h:6379] db0
      redis://my_host.internal:7000/3              | STANDALONE [my_host.internal:7000] db3
      redis://h?database=4                         | STANDALONE [h:6379] db4
      redis://[::1]:7000                           | STANDALONE [[::1]:7000] db0
      redis://[fe80::1%25eth0]                     | STANDALONE [[fe80::1%eth0]:6379] db0
      rediss://h                                   | STANDALONE [h:6379] db0 tls
      valkeys://h                                  | STANDALONE [h:6379] db0 tls
      redis+tls://h                                | STANDALONE [h:6379] db0 tls
      redis+unix:///run/my%20redis@1.sock?db=2     | STANDALONE [/run/my redis@1.sock] db2
      unix://:pw@/run/r.sock                       | STANDALONE [/run/r.sock] db0
      redis-socket:///run/r.sock/                  | STANDALONE [/run/r.sock] db0
      redis+cluster://a, b:7001,a,/0               | CLUSTER [a:6379, b:7001] db0
      rediss+cluster://a                           | CLUSTER [a:6379] db0 tls
      redis+sentinel://a,b:1/svc                   | SENTINEL [a:26379, b:1] db0 svc
      redis+sentinel://a/svc/2/                    | SENTINEL [a:26379] db2 svc
      redis+sentinel://a/7/2                       | SENTINEL [a:26379] db2 7
      redis-sentinel://a:1/5#svc                   | SENTINEL [a:1] db5 svc
      redis-sentinel://a#svc                       | SENTINEL [a:26379] db0 svc
      redis-sentinel://a/1?sentinelMasterId=svc    | SENTINEL [a:26379] db1 svc
      rediss-sentinel://a/0?timeout=1s#svc         | SENTINEL [a:26379] db0 tls svc tls
      rediss+sentinel://a/svc?sentinelTls=false    | SENTINEL [a:26379] db0 tls svc
      valkey+sentinel://a/svc?sentinelTls=true     | SENTINEL [a:26379] db0 svc tls
      """)
  void readsEachForm(String uri, String expected) {
    Settings settings = parse(uri);
    String summary =
        settings.layout()
            + " "
            + settings.seeds()
            + " db"
            + settings.data().database()
            + tls(settings.data());
    if (settings.sentinel() != null) {
      summary += " " + settings.sentinel().service() + tls(settings.sentinel().endpoint());
    }
    assertThat(summary).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "REDIS://u:pw@h:1/2", "Valkey://u:pw@h:1/2", "  redis://u:pw@h:1/2\r\n",
            "\"redis://u:pw@h:1/2\"",
        " ' redis://u:pw@h:1/2 ' ", "“redis://u:pw@h:1/2”", "<redis://u:pw@h:1/2>",
            "\ufeffredis://u:pw@h:1/2\u00a0",
        "redis://u:pw@h:1/2/", "redis://u:pw@h:1/2?", "redis://%75:%70%77@h:1/2",
            "redis://h:1/?DB=2&username=u&password=pw"
      })
  void pastedUriGivesTheSameSettingsAsACleanOne(String uri) {
    assertThat(parse(uri)).hasToString(parse("redis://u:pw@h:1/2").toString());
    assertThat(parse(uri).data().credentials().get()).isEqualTo(Credentials.of("u", "pw"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      :pw              |      | pw
      pw               |      | pw
      u:               | u    | ''
      u:a:b@c          | u    | a:b@c
      u%3Ax:a+b=$1\\,  | u:x  | a+b=$1\\,
      :%2f%23%25%C3%A9 |      | /#%é
      :%241%5C         |      | $1\\
      """)
  void readsCredentials(String userInfo, String username, String password) {
    Credentials credentials = parse("redis://" + userInfo + "@h").data().credentials().get();
    assertThat(credentials.username()).isEqualTo(username);
    assertThat(credentials.password()).isEqualTo(password);
  }

  @ParameterizedTest
  @ValueSource(strings = {"redis://h", "redis://@h", "redis://:@h", "redis://h?password="})
  void emptyCredentialsAreNone(String uri) {
    assertThat(parse(uri).data().credentials().get()).isNull();
  }

  @Test
  void sentinelsGetOnlyTheirOwnCredentials() {
    Settings both =
        parse("redis+sentinel://:data@a/svc?sentinelUsername=s&sentinel_password=p%26q");
    assertThat(both.data().credentials().get()).isEqualTo(Credentials.of("data"));
    assertThat(both.sentinel().endpoint().credentials().get())
        .isEqualTo(Credentials.of("s", "p&q"));
    assertThat(parse("redis+sentinel://:data@a/svc").sentinel().endpoint().credentials().get())
        .isNull();
  }

  @Test
  void optionsReachTheirSettings() {
    Settings settings =
        parse(
            "redis+sentinel://a/svc?timeout=2m&connectTimeout=250ms&clientName=shop"
                + "&protocol=RESP2&delivery=exactly-once&sentinelMode=on_demand");

    assertThat(settings.timeout()).isEqualTo(Duration.ofMinutes(2));
    assertThat(settings.data().socket().connectTimeout()).isEqualTo(Duration.ofMillis(250));
    assertThat(settings.data().clientName()).isEqualTo("shop");
    assertThat(settings.data().resp3()).isFalse();
    assertThat(settings.delivery()).isEqualTo(Delivery.EXACTLY_ONCE);
    assertThat(settings.sentinel().mode()).isEqualTo(SentinelMode.ON_DEMAND);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ''                                                  | it is empty
      :secret@h:6379                                      | no scheme
      http://:secret@h                                    | its scheme is "http"
      REDIS_URL=redis://:secret@h                         | text before its scheme
      u:secret://x@h                                      | text before its scheme
      "redis://:secret@h                                  | quote
      redis://:sec\tret@h                                 | control character
      redis://u:secret                                    | an @ and the host must follow
      redis://:secret                                     | the host is missing
      redis://:secret@                                    | no host
      redis://:secret/x@h                                 | write / as %2F
      redis://u:12#secret@h                               | # as %23
      redis://:secret%@h                                  | Write % itself as %25
      redis://:secret%ff@h                                | not UTF-8
      redis://:secret@h:0                                 | from 1 to 65535
      redis://:secret@h:65536                             | from 1 to 65535
      redis://:secret@::1                                 | needs brackets
      redis://:secret@${HOST}                             | placeholder
      redis://:secret@a,b                                 | several hosts
      redis://:secret@h/svc                               | database must be a number
      redis://:secret@h/1?db=2                            | different databases
      redis://:secret@h/0#svc                             | needs redis+sentinel
      redis://:secret@h?password=secret                   | both before the @ and
      redis:///run/r.sock                                 | use redis+unix
      redis+unix://run/r.sock                             | absolute path
      rediss+unix:///run/r.sock                           | a Unix socket does not use it
      redis+cluster://a;b                                 | commas between hosts
      redis+cluster://a:1,redis://b:2                     | second ://
      redis+cluster://:secret@a/1                         | only database 0
      redis+sentinel://:secret@a                          | names no service
      redis-sentinel://:secret@a/0                        | names no service
      redis-sentinel://a/0#svc?sentinelPassword=secret    | before the #
      redis+sentinel://a/svc?sentinelPassword=x#secret    | service twice
      redis+sentinel://a/svc?sentinelPassword=x&secret=y  | write & as %26
      redis+sentinel://a/svc?sentinelPasword=secret       | sentinelPasword is unknown. Did you mean sentinelPassword?
      redis+sentinel://a/svc?sentinelUsername=u           | needs the option sentinelPassword
      redis://h?sentinelPassword=secret                   | needs the scheme redis+sentinel
      redis://h?password:secret                           | an option is unknown
      redis://h?timout=1s                                 | Did you mean timeout?
      redis://h?socket_connect_timeout=1s                 | Did you mean connectTimeout?
      redis://h?ssl=true                                  | use rediss
      redis://h?timeout=5                                 | a unit
      redis://h?timeout=1s&timeout=2s                     | given twice
      redis://h?protocol=4                                | one of 2, 3
      """)
  void wrongUriNamesTheCauseAndHidesThePassword(String uri, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parse(uri))
        .withMessageContaining(cause)
        .withMessageNotContaining("secret")
        .withNoCause();
  }

  private static Settings parse(String uri) {
    return SettingsDraft.fromUri(uri).settings();
  }

  private static String tls(Endpoint endpoint) {
    return endpoint.tls() == null ? "" : " tls";
  }
}
