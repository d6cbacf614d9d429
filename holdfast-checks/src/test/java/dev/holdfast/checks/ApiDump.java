package dev.holdfast.checks;

import static java.util.Comparator.comparing;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a program can see of some classes, as sorted text. */
final class ApiDump {
  private static final int VISIBLE = Modifier.PUBLIC | Modifier.PROTECTED;
  private static final int PROMISED =
      Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL | Modifier.ABSTRACT;

  private final Predicate<Class<?>> exported;
  private final List<String> lines = new ArrayList<>();
  private final Set<String> leaks = new TreeSet<>();

  /** Takes the classes, and the test of whether a class's package is open to users. */
  ApiDump(Collection<Class<?>> classes, Predicate<Class<?>> exported) {
    this.exported = exported;
    classes.stream().filter(this::isApi).sorted(comparing(Class::getName)).forEach(this::add);
  }

  /** A line for each type, and under it an indented line for each member. */
  List<String> lines() {
    return lines;
  }

  /** The places where a signature names a type that users cannot. */
  Set<String> leaks() {
    return leaks;
  }

  private boolean isApi(Class<?> type) {
    return (type.getModifiers() & VISIBLE) != 0
        && exported.test(type)
        && (type.getEnclosingClass() == null || isApi(type.getEnclosingClass()));
  }

  private void add(Class<?> type) {
    Signatures signatures =
        new Signatures(
            mentioned -> {
              if (!isApi(mentioned)) {
                leaks.add(type.getName() + " exposes " + mentioned.getName());
              }
            });
    Set<String> supertypes = new TreeSet<>();
    Map<String, String> members = new HashMap<>();
    collect(type, signatures, supertypes, members);
    visible(type.getDeclaredConstructors())
        .forEach(made -> members.put(made.toString(), signatures.executable(made) + traits(made)));

    lines.add(
        type.getCanonicalName()
            + signatures.variables(type.getTypeParameters())
            + (supertypes.isEmpty() ? "" : ": " + String.join(", ", supertypes))
            + brackets(type, kind(type)));
    members.values().stream().sorted().forEach(member -> lines.add("  " + member));
  }

  /** What is inherited from a hidden supertype counts as the type's own. */
  private void collect(
      Class<?> type, Signatures signatures, Set<String> supertypes, Map<String, String> members) {
    for (Field field : visible(type.getDeclaredFields()).toList()) {
      String text = field.getName() + ": " + signatures.type(field.getAnnotatedType());
      members.putIfAbsent(field.getName(), text + traits(field));
    }
    for (Method method : visible(type.getDeclaredMethods()).toList()) {
      String key = method.getName() + List.of(method.getParameterTypes());
      members.putIfAbsent(key, signatures.executable(method) + traits(method));
    }
    List<AnnotatedType> parents = new ArrayList<>(List.of(type.getAnnotatedInterfaces()));
    if (type.getSuperclass() != null && type.getSuperclass() != Object.class) {
      parents.add(0, type.getAnnotatedSuperclass());
    }
    for (AnnotatedType parent : parents) {
      Class<?> raw = Signatures.raw(parent);
      if (Modifier.isPublic(raw.getModifiers())) {
        supertypes.add(signatures.type(parent));
      } else {
        signatures.bind(parent);
        collect(raw, signatures, supertypes, members);
      }
    }
  }

  private static <M extends Member> Stream<M> visible(M[] members) {
    return Stream.of(members)
        .filter(member -> (member.getModifiers() & VISIBLE) != 0 && !member.isSynthetic());
  }

  private static String kind(Class<?> type) {
    if (type.isEnum()) {
      return "enum";
    }
    if (type.isRecord()) {
      return "record";
    }
    String sealed = type.isSealed() ? "sealed " : "";
    if (type.isInterface()) {
      return sealed + (type.isAnnotation() ? "annotation" : "interface");
    }
    return (Modifier.toString(type.getModifiers() & PROMISED) + " " + sealed + "class").strip();
  }

  private static <M extends Member & AnnotatedElement> String traits(M member) {
    int modifiers = member.getModifiers() & PROMISED;
    if (member instanceof Executable && !Modifier.isAbstract(modifiers) && isClosed(member)) {
      modifiers &= ~Modifier.FINAL;
    }
    return brackets(member, Modifier.toString(modifiers));
  }

  /** Whether no user can override it anyway, so that {@code final} tells nothing. */
  private static boolean isClosed(Member member) {
    int owner = member.getDeclaringClass().getModifiers();
    return Modifier.isFinal(owner) || !Modifier.isPublic(owner);
  }

  private static String brackets(AnnotatedElement element, String words) {
    String all = element.isAnnotationPresent(Deprecated.class) ? "deprecated " + words : words;
    return all.isEmpty() ? "" : " [" + all.strip() + "]";
  }
}
