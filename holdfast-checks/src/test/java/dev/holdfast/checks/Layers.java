package dev.holdfast.checks;

import static com.tngtech.archunit.lang.SimpleConditionEvent.violated;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.lang.ArchCondition;
import com.tngtech.archunit.lang.ConditionEvents;
import java.util.List;
import java.util.Set;

/** The order of the internal packages. A package may use its own layer and those below. */
final class Layers {
  private static final String INTERNAL = "dev.holdfast.internal.";
  private static final List<Set<String>> TOP_DOWN =
      List.of(
          Set.of("catalog", "pubsub", "queue"),
          Set.of("engine"),
          Set.of("netty"),
          Set.of("dispatch"),
          Set.of("topology", "ledger"),
          Set.of("connection"),
          Set.of("resp"),
          Set.of("command", "config", "event", "io", "tls"),
          Set.of("access", "check"));

  private Layers() {}

  static ArchCondition<JavaClass> dependOnNothingAbove() {
    return new ArchCondition<>("depend on no layer above their own") {
      @Override
      public void check(JavaClass type, ConditionEvents events) {
        int depth = depth(type);
        for (Dependency dependency : type.getDirectDependenciesFromSelf()) {
          JavaClass target = dependency.getTargetClass().getBaseComponentType();
          if (target.getName().startsWith(INTERNAL) && depth(target) < depth) {
            events.add(violated(dependency, dependency.getDescription()));
          }
        }
      }
    };
  }

  private static int depth(JavaClass type) {
    String name = type.getName().substring(INTERNAL.length()).replaceFirst("\\..*", "");
    for (int depth = 0; depth < TOP_DOWN.size(); depth++) {
      if (TOP_DOWN.get(depth).contains(name)) {
        return depth;
      }
    }
    throw new AssertionError("Give " + type.getPackageName() + " a place in Layers.TOP_DOWN.");
  }
}
