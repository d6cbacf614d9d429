package dev.holdfast.checks;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.AnnotatedArrayType;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.AnnotatedWildcardType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes types as text, the same on every JDK. A type that may be null ends with {@code ?}. */
final class Signatures {
  private final Consumer<Class<?>> onMention;
  private final Map<Type, String> bindings = new HashMap<>();

  Signatures(Consumer<Class<?>> onMention) {
    this.onMention = onMention;
  }

  /** From now on writes a supertype's variables as the arguments that it was given. */
  void bind(AnnotatedType supertype) {
    if (supertype instanceof AnnotatedParameterizedType generic) {
      AnnotatedType[] arguments = generic.getAnnotatedActualTypeArguments();
      for (int i = 0; i < arguments.length; i++) {
        bindings.put(raw(supertype).getTypeParameters()[i], type(arguments[i]));
      }
    }
  }

  /** The name, the parameters and, after a colon, the result. */
  String executable(Executable executable) {
    String parameters = list(executable.getAnnotatedParameterTypes(), ", ");
    String thrown = list(executable.getAnnotatedExceptionTypes(), ", ");
    return (executable instanceof Constructor ? "new" : executable.getName())
        + variables(executable.getTypeParameters())
        + "("
        + (executable.isVarArgs() ? parameters.replaceFirst("\\[](\\??)$", "...$1") : parameters)
        + ")"
        + (executable instanceof Method ? ": " + type(executable.getAnnotatedReturnType()) : "")
        + (thrown.isEmpty() ? "" : " throws " + thrown);
  }

  String variables(TypeVariable<?>[] variables) {
    return variables.length == 0
        ? ""
        : Stream.of(variables)
            .map(variable -> variable.getName() + bound("extends", variable.getAnnotatedBounds()))
            .collect(joining(", ", "<", ">"));
  }

  String type(AnnotatedType type) {
    return withoutNullness(type) + (type.isAnnotationPresent(Nullable.class) ? "?" : "");
  }

  static Class<?> raw(AnnotatedType type) {
    return (Class<?>)
        (type.getType() instanceof ParameterizedType generic
            ? generic.getRawType()
            : type.getType());
  }

  private String withoutNullness(AnnotatedType type) {
    if (type instanceof AnnotatedArrayType array) {
      return type(array.getAnnotatedGenericComponentType()) + "[]";
    }
    if (type instanceof AnnotatedWildcardType wildcard) {
      return "?"
          + bound("extends", wildcard.getAnnotatedUpperBounds())
          + bound("super", wildcard.getAnnotatedLowerBounds());
    }
    if (type.getType() instanceof TypeVariable<?> variable) {
      return bindings.getOrDefault(variable, variable.getName());
    }
    onMention.accept(raw(type));
    String name = raw(type).getCanonicalName();
    String brief = name.replaceFirst("^(java|dev\\.holdfast)(\\.[a-z]+)*\\.", "");
    return type instanceof AnnotatedParameterizedType generic
        ? brief + "<" + list(generic.getAnnotatedActualTypeArguments(), ", ") + ">"
        : brief;
  }

  private String bound(String keyword, AnnotatedType[] bounds) {
    String text = list(bounds, " & ");
    boolean implied = text.isEmpty() || (text.equals("Object") && keyword.equals("extends"));
    return implied ? "" : " " + keyword + " " + text;
  }

  private String list(AnnotatedType[] types, String separator) {
    return Stream.of(types).map(this::type).collect(joining(separator));
  }
}
