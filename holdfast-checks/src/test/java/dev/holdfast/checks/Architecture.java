package dev.holdfast.checks;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.lang.ArchRule;
import java.util.List;
import java.util.regex.Pattern;

/** The rules that the client's classes keep. */
enum Architecture {
  DEPENDENCIES_POINT_DOWN(
      classes()
          .that()
          .resideInAPackage("dev.holdfast.internal..")
          .should(Layers.dependOnNothingAbove())),

  VIEWS_GO_THROUGH_DISPATCH(
      noClasses()
          .that()
          .resideInAnyPackage("dev.holdfast", "dev.holdfast.command", "..internal.catalog")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(
              "..internal.topology..", "..internal.connection..", "..internal.resp..")),

  INTERNAL_PACKAGES_HAVE_NO_CYCLE(
      slices().matching("dev.holdfast.internal.(**)").should().beFreeOfCycles()),

  INTERNAL_CODE_USES_ONLY_THE_VALUES_OF_THE_API(
      noClasses()
          .that()
          .resideInAPackage("dev.holdfast.internal..")
          .should()
          .dependOnClassesThat(
              named("Holdfast", "Redis", "AsyncRedis", "Batch", "Listener", "Subscription"))),

  NETTY_STAYS_IN_ITS_PACKAGE(
      noClasses()
          .that()
          .resideOutsideOfPackage("dev.holdfast.internal.netty")
          .should()
          .dependOnClassesThat()
          .resideInAPackage("io.netty..")),

  TIME_COMES_FROM_THE_LOOP(
      noClasses()
          .that()
          .resideOutsideOfPackage("dev.holdfast.internal.netty")
          .should()
          .accessTargetWhere(
              member(
                  "java\\.lang\\.System\\.(nanoTime|currentTimeMillis)"
                      + "|java\\.time\\.(\\w+\\.now|(Clock|InstantSource)\\.(system|tick).*)"
                      + "|java\\.util\\.(Date\\.<init>|Calendar\\.getInstance)"))),

  NOTHING_SLEEPS(
      noClasses()
          .that()
          .resideOutsideOfPackage("dev.holdfast.internal.netty")
          // These hold up the caller's own thread: between the runs of its code, or for a reply.
          // Alarms also has a thread that must work while the loop does not.
          .and(named("RetryPolicy", "internal.dispatch.Watch", "internal.dispatch.Alarms").negate())
          .should()
          .accessTargetWhere(member(".*\\.((Thread|TimeUnit)\\.sleep|LockSupport\\.park.*)"))),

  SOCKETS_COME_FROM_THE_NETWORK(
      noClasses()
          .that()
          .resideOutsideOfPackage("dev.holdfast.internal.netty")
          .should()
          .accessTargetWhere(
              member(
                  "java\\.net\\.(\\w*Socket|Inet\\w*Address)\\..*"
                      + "|java\\.nio\\.channels\\.(\\w*(Socket|Datagram)Channel|Selector)\\..*"
                      + "|javax\\.net\\.(ssl\\.)?\\w*Socket(Factory)?\\..*"))),

  NO_OTHER_LIBRARY_OR_REDIS_CLIENT_IS_USED(
      classes()
          .should()
          .onlyDependOnClassesThat(
              resideInAnyPackage(
                  "dev.holdfast..",
                  "java..",
                  "javax..",
                  "jdk.net",
                  "io.netty..",
                  "org.slf4j..",
                  "org.jspecify..")));

  @SuppressWarnings("ImmutableEnumChecker") // Rules are immutable, but not marked so.
  final ArchRule rule;

  Architecture(ArchRule rule) {
    this.rule = rule;
  }

  /** Matches these classes under {@code dev.holdfast}, and the classes nested in them. */
  private static DescribedPredicate<JavaClass> named(String... names) {
    List<String> full = List.of(names).stream().map(name -> "dev.holdfast." + name).toList();
    return describe(
        "are among " + full, type -> full.contains(type.getName().replaceFirst("\\$.*", "")));
  }

  private static DescribedPredicate<JavaAccess<?>> member(String regex) {
    Pattern pattern = Pattern.compile(regex);
    return describe(
        "it matches " + regex,
        access ->
            pattern.matcher(access.getTargetOwner().getName() + "." + access.getName()).matches());
  }
}
