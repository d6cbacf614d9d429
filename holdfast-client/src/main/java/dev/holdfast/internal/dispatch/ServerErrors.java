package dev.holdfast.internal.dispatch;

import dev.holdfast.Reply;
import java.util.Set;
import java.util.regex.Pattern;

/** What an error reply proves. Pure. */
final class ServerErrors {
  /**
   * The server's own sentences for turning a script away. A script can return any code after it has
   * written, so here the first word is not enough.
   */
  private static final Pattern BEFORE_SCRIPT =
      Pattern.compile(
          String.join(
              "|",
              "NOSCRIPT No matching script",
              "LOADING \\w+ is loading the dataset",
              "BUSY \\w+ is busy running",
              "MASTERDOWN Link with \\w+ is down",
              "NOAUTH Authentication required",
              "NOPERM (this user|User \\S+|No permissions)",
              "(MOVED|ASK) \\d+ \\S*:\\d+$",
              "TRYAGAIN Multiple keys request",
              "CLUSTERDOWN (The cluster is down|Hash slot not served)",
              "CROSSSLOT Keys in request",
              "READONLY Can not run script",
              "ERR Error compiling script",
              "ERR Function not found",
              "ERR Number of keys can't",
              "ERR (unknown command|wrong number of arguments for) .(?i:eval|fcall)"));

  private static final Set<String> NODE_TROUBLE =
      Set.of("READONLY", "LOADING", "MASTERDOWN", "CLUSTERDOWN", "UNBLOCKED");

  private ServerErrors() {}

  static boolean provesNotRun(Reply.Failure error, boolean script) {
    if (script) {
      return BEFORE_SCRIPT.matcher(error.message()).lookingAt();
    }
    // MIGRATE may have moved its keys before it lost the other server.
    return !error.code().equals("IOERR") && !error.code().equals(Multi.BROKEN);
  }

  /** The guard catches every error from its first write on, unless it has a bug. */
  static boolean provesGuardNotRun(Reply.Failure error) {
    return provesNotRun(error, error.code().equals("ERR"));
  }

  static boolean isRedirect(Reply.Failure error) {
    return error.code().equals("MOVED") || error.code().equals("ASK");
  }

  /** Returns whether it hints that another node would serve better. */
  static boolean isNodeTrouble(Reply.Failure error) {
    return NODE_TROUBLE.contains(error.code());
  }

  /** Returns whether the node has become a replica. */
  static boolean isDemotion(Reply.Failure error) {
    return error.code().equals("READONLY") || error.message().contains("-READONLY ");
  }
}
