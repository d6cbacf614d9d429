package dev.holdfast.internal.connection;

import dev.holdfast.Address;
import dev.holdfast.Credentials;
import dev.holdfast.Reply;
import dev.holdfast.internal.command.Command;
import dev.holdfast.internal.config.Endpoint;
import dev.holdfast.internal.connection.Fault.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The first words on a connection: protocol, credentials, database and name. */
final class Handshake {
  private static final Set<String> REFUSED_CREDENTIALS = Set.of("WRONGPASS", "NOAUTH", "DENIED");

  private final Endpoint endpoint;
  private final Target target;
  private final @Nullable Credentials credentials;
  private final Consumer<Request> wire;
  private final Consumer<Greeting> done;
  private final Consumer<Fault> failed;

  Handshake(
      Endpoint endpoint,
      Target target,
      @Nullable Credentials credentials,
      Consumer<Request> wire,
      Consumer<Greeting> done,
      Consumer<Fault> failed) {
    this.endpoint = endpoint;
    this.target = target;
    this.credentials = credentials;
    this.wire = wire;
    this.done = done;
    this.failed = failed;
  }

  void start() {
    Command<Reply> hello = Command.read("HELLO").arg(endpoint.resp3() ? "3" : "2");
    if (credentials != null) {
      String user = credentials.username();
      hello.arg("AUTH").arg(user == null ? "default" : user).arg(credentials.password());
    }
    wire.accept(Query.of(hello, this::greeted));
  }

  private void greeted(Reply hello) {
    if (!(hello instanceof Reply.Failure error)) {
      setUp(new ArrayList<>(), greeting(hello));
    } else if (REFUSED_CREDENTIALS.contains(error.code()) || isFull(error)) {
      failed.accept(fault("HELLO", error));
    } else {
      // An old server, or a proxy. The PING shows a password that is needed and was not given.
      List<Command<?>> steps = new ArrayList<>();
      steps.add(credentials == null ? Command.read("PING") : auth(credentials));
      setUp(steps, Greeting.UNKNOWN);
    }
  }

  private void setUp(List<Command<?>> steps, Greeting greeting) {
    if (endpoint.database() != 0) {
      steps.add(Command.read("SELECT").arg(endpoint.database()));
    }
    if (target.readOnly()) {
      steps.add(Command.read("READONLY"));
    }
    String name = endpoint.clientName();
    if (name != null) {
      steps.add(Command.read("CLIENT").arg("SETNAME").arg(name));
    }
    if (steps.isEmpty()) {
      done.accept(greeting);
    } else {
      wire.accept(new Query(steps, replies -> finish(steps, replies, greeting), fault -> {}));
    }
  }

  private void finish(List<Command<?>> steps, List<Reply> replies, Greeting greeting) {
    for (int i = 0; i < steps.size(); i++) {
      String step = steps.get(i).name();
      // A name is a nicety: a proxy or an ACL that forbids it must not keep the client out.
      if (replies.get(i) instanceof Reply.Failure error && !step.equals("CLIENT")) {
        failed.accept(fault(step, error));
        return;
      }
    }
    done.accept(greeting);
  }

  private Fault fault(String step, Reply.Failure error) {
    Address address = target.address();
    String node = "the " + endpoint.side() + " " + address;
    String text = error.message();
    if (credentials != null && !credentials.password().isEmpty()) {
      text = text.replace(credentials.password(), "***");
    }
    if (isFull(error)) {
      return Fault.of(Kind.CONNECTION, node + " has reached its maxclients");
    }
    if (step.equals("AUTH") || REFUSED_CREDENTIALS.contains(error.code())) {
      String what = credentials == null ? " wants credentials" : " refused the credentials";
      String why = error.code().equals("NOAUTH") ? "NOAUTH" : text;
      return Fault.of(Kind.AUTHENTICATION, node + what + " (" + why + ")").forGood();
    }
    Fault fault = Fault.server(address, error).withDetail(node + " refused " + step + ": " + text);
    return Set.of("ERR", "NOPERM").contains(error.code()) ? fault.forGood() : fault;
  }

  private static boolean isFull(Reply.Failure error) {
    return error.message().startsWith("ERR max number of clients");
  }

  private static Command<?> auth(Credentials credentials) {
    Command<Reply> auth = Command.read("AUTH");
    String user = credentials.username();
    return (user == null ? auth : auth.arg(user)).arg(credentials.password());
  }

  private static Greeting greeting(Reply hello) {
    Map<String, Reply> fields = hello.asMap();
    Reply role = fields.get("role");
    Reply id = fields.get("id");
    Reply version = fields.get("version");
    String major = version == null ? "" : version.asString().replaceFirst("\\D.*", "");
    return new Greeting(
        hello instanceof Reply.Pairs,
        role != null && !role.asString().equals("master"),
        id == null ? 0 : id.asLong(),
        major.isEmpty() ? 0 : Integer.parseInt(major));
  }
}
