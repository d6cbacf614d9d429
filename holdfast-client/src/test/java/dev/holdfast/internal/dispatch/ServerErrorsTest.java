package dev.holdfast.internal.dispatch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Reply;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServerErrorsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        // error | proves that a plain command did not run | proves it of a script
        "LOADING Redis is loading the dataset in memory | true | true",
        "LOADING Valkey is loading the dataset in memory | true | true",
        "BUSY Redis is busy running a script. | true | true",
        "NOSCRIPT No matching script. Please use EVAL. | true | true",
        "MOVED 3999 127.0.0.1:6381 | true | true",
        "ASK 3999 :6381 | true | true",
        "ERR Error compiling script (new function): user_script:1 | true | true",
        "READONLY You can't write against a read only replica. script: 1f, on @user_script:1. | true | false",
        "OOM command not allowed when used memory > 'maxmemory'. | true | false",
        "WRONGTYPE Operation against a key holding the wrong kind of value | true | false",
        "BUSY said the script itself | true | false",
        "IOERR error or timeout reading to target instance | false | false"
      })
  void errorFromAScriptProvesLessThanFromAPlainCommand(
      String error, boolean plain, boolean script) {
    assertThat(ServerErrors.provesNotRun(new Reply.Failure(error), false)).isEqualTo(plain);
    assertThat(ServerErrors.provesNotRun(new Reply.Failure(error), true)).isEqualTo(script);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        // error | redirect | trouble with the node | demotion
        "MOVED 1 a:1 | true | false | false",
        "ASK 1 a:1 | true | false | false",
        "READONLY no | false | true | true",
        "ERR Error running script: @user_script:1: -READONLY no | false | false | true",
        "MASTERDOWN no | false | true | false",
        "LOADING no | false | true | false",
        "WRONGTYPE no | false | false | false"
      })
  void errorTellsWhereElseToGo(String error, boolean redirect, boolean trouble, boolean demotion) {
    Reply.Failure reply = new Reply.Failure(error);
    assertThat(
            List.of(
                ServerErrors.isRedirect(reply),
                ServerErrors.isNodeTrouble(reply),
                ServerErrors.isDemotion(reply)))
        .containsExactly(redirect, trouble, demotion);
  }
}
