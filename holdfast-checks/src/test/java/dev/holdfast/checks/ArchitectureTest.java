package dev.holdfast.checks;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ArchitectureTest {
  private static final JavaClasses CLIENT =
      new ClassFileImporter().importPath(Checkout.classesOf("holdfast-client"));

  @ParameterizedTest
  @EnumSource
  void clientKeepsTheRule(Architecture architecture) {
    architecture.rule.check(CLIENT);
  }

  @ParameterizedTest
  @EnumSource
  void ruleCatchesCodeThatBreaksIt(Architecture architecture, @TempDir Path classes) {
    Javac.compile(classes, offenders(architecture).toArray(String[]::new));

    JavaClasses broken = new ClassFileImporter().importPath(classes);
    assertThat(architecture.rule.evaluate(broken).getFailureReport().getDetails())
        .anyMatch(detail -> detail.contains("Offender"));
  }

  private static List<String> offenders(Architecture architecture) {
    return switch (architecture) {
      case DEPENDENCIES_POINT_DOWN ->
          List.of(offender("connection", "dev.holdfast.internal.topology.Topology above;"));
      case VIEWS_GO_THROUGH_DISPATCH ->
          List.of(offender("catalog", "dev.holdfast.internal.connection.Connection shortcut;"));
      case INTERNAL_PACKAGES_HAVE_NO_CYCLE ->
          List.of(
              offender("io", "dev.holdfast.internal.event.Offender there;"),
              offender("event", "dev.holdfast.internal.io.Offender back;"));
      case INTERNAL_CODE_USES_ONLY_THE_VALUES_OF_THE_API ->
          List.of(offender("dispatch", "dev.holdfast.Redis<?, ?> view;"));
      case NETTY_STAYS_IN_ITS_PACKAGE ->
          List.of(offender("resp", "io.netty.buffer.ByteBuf buffer;"));
      case TIME_COMES_FROM_THE_LOOP ->
          List.of(offender("dispatch", "java.util.function.LongSupplier now = System::nanoTime;"));
      case NOTHING_SLEEPS ->
          List.of(offender("topology", "void pause() throws Exception { Thread.sleep(1); }"));
      case SOCKETS_COME_FROM_THE_NETWORK ->
          List.of(offender("connection", "Object socket = new java.net.Socket();"));
      case NO_OTHER_LIBRARY_OR_REDIS_CLIENT_IS_USED ->
          List.of(
              offender("connection", "redis.clients.jedis.Jedis other;"),
              "package redis.clients.jedis; public class Jedis {}");
    };
  }

  private static String offender(String internalPackage, String member) {
    return "package dev.holdfast.internal.%s; public class Offender { %s }"
        .formatted(internalPackage, member);
  }
}
