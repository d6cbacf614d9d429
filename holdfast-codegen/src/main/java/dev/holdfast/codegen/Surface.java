package dev.holdfast.codegen;

import static java.util.stream.Collectors.joining;
import static javax.lang.model.element.Modifier.ABSTRACT;
import static javax.lang.model.element.Modifier.FINAL;
import static javax.lang.model.element.Modifier.PUBLIC;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.ArrayTypeName;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.JavaFile;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import com.palantir.javapoet.TypeVariableName;
import com.palantir.javapoet.WildcardTypeName;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A generated class: one way to run every command. */
enum Surface {
  BLOCKING(
      "BlockingCommands",
      "run",
      """
      The commands of {@code Redis}. Each waits for its reply, and throws a {@link
      HoldfastException} that gives its outcome if it fails.
      """),
  FUTURE(
      "FutureCommands",
      "submit",
      """
      The commands of {@code AsyncRedis} and {@code Batch}. Each returns at once. Its future gives
      the result described, or fails with a {@link HoldfastException} that gives the outcome.
      """);

  private static final String COMMON_JAVADOC =
      """

      <p>Null is never a valid argument. A null, an empty list of keys or values, or a time that
      cannot be sent throws {@link NullPointerException} or {@link IllegalArgumentException} at
      once, and nothing is sent. Times are rounded up to whole milliseconds. Collections that are
      returned belong to the caller, and compare {@code byte[]} keys and members by content.
      Thread safety is that of the subclass.

      @param <K> the type of keys, hash fields and channels
      @param <V> the type of values
      """;
  private static final TypeName VOID = ClassName.get(Void.class);

  private final String className;
  private final String runner;
  private final String javadoc;

  Surface(String className, String runner, String javadoc) {
    this.className = className;
    this.runner = runner;
    this.javadoc = javadoc;
  }

  JavaFile file(List<Definition> definitions) {
    TypeSpec.Builder type = skeleton();
    for (Definition definition : definitions) {
      if (this == BLOCKING || !definition.scan()) {
        type.addMethods(methods(definition));
      }
    }
    return JavaFile.builder("dev.holdfast", type.build())
        .addFileComment("Generated from dev.holdfast.internal.catalog. Make changes there.")
        .skipJavaLangImports(true)
        .build();
  }

  private TypeSpec.Builder skeleton() {
    TypeVariableName t = TypeVariableName.get("T", ClassName.OBJECT.annotated(Names.NULLABLE));
    TypeSpec.Builder type =
        TypeSpec.classBuilder(className)
            .addJavadoc("$L", javadoc + COMMON_JAVADOC)
            .addModifiers(PUBLIC, ABSTRACT)
            .addTypeVariables(List.of(Names.K, Names.V))
            .addField(Names.CODECS, "codecs", FINAL)
            .addMethod(
                MethodSpec.constructorBuilder()
                    .addParameter(Names.CODECS, "codecs")
                    .addStatement("this.codecs = codecs")
                    .build())
            .addMethod(
                MethodSpec.methodBuilder(runner)
                    .addModifiers(ABSTRACT)
                    .addTypeVariable(t)
                    .addParameter(ParameterizedTypeName.get(Names.COMMAND, t), "command")
                    .returns(returned(t))
                    .build());
    if (this == BLOCKING) {
      TypeName any = WildcardTypeName.subtypeOf(Object.class);
      type.addMethod(
          MethodSpec.methodBuilder("pinned")
              .addJavadoc("Returns a runner for each node that {@code first} concerns.\n")
              .addModifiers(ABSTRACT)
              .addParameter(ParameterizedTypeName.get(Names.COMMAND, any), "first")
              .returns(ParameterizedTypeName.get(ClassName.get(List.class), Names.RUNNER))
              .build());
    }
    return type;
  }

  /** A definition that ends in a collection gives two methods: varargs, and {@code nameAll}. */
  private List<MethodSpec> methods(Definition definition) {
    List<ParameterSpec> parameters = definition.parameters();
    int last = parameters.size() - 1;
    CodeBlock body =
        definition.scan()
            ? CodeBlock.of("$L.over(this::pinned)", definition.invocation())
            : CodeBlock.of("$L($L)", runner, definition.invocation());
    if (last < 0
        || !(parameters.get(last).type() instanceof ParameterizedTypeName many)
        || !many.rawType().equals(ClassName.get(Collection.class))) {
      MethodSpec.Builder only = method(definition, definition.name(), parameters, body);
      return List.of(only.varargs(definition.varargs()).build());
    }

    List<ParameterSpec> leading = parameters.subList(0, last);
    String rest = parameters.get(last).name();
    String all = definition.name() + "All";
    TypeName element = many.typeArguments().get(0);
    if (element instanceof WildcardTypeName wildcard) {
      element = wildcard.upperBounds().get(0);
    }
    String passed = leading.stream().map(parameter -> parameter.name() + ", ").collect(joining());
    CodeBlock spread = CodeBlock.of("$L($L$T.asList($L))", all, passed, Arrays.class, rest);
    MethodSpec.Builder varargs =
        method(definition, definition.name(), leading, spread)
            .addParameter(ArrayTypeName.of(element), rest)
            .varargs();
    if (!(element instanceof ClassName)) {
      varargs
          .addModifiers(FINAL)
          .addAnnotation(SafeVarargs.class)
          .addAnnotation(
              AnnotationSpec.builder(SuppressWarnings.class)
                  .addMember("value", "$S", "varargs")
                  .build());
    }
    return List.of(
        varargs.build(), method(definition, all, leading, body).addParameter(many, rest).build());
  }

  private MethodSpec.Builder method(
      Definition definition, String name, List<ParameterSpec> parameters, CodeBlock body) {
    TypeName returned =
        definition.scan()
            ? ParameterizedTypeName.get(Names.SCAN, definition.result())
            : returned(definition.result());
    return MethodSpec.methodBuilder(name)
        .addJavadoc("$L\n", definition.javadoc())
        .addModifiers(PUBLIC)
        .addParameters(parameters)
        .returns(returned)
        .addStatement(returned.equals(TypeName.VOID) ? "$L" : "return $L", body);
  }

  private TypeName returned(TypeName result) {
    if (this == FUTURE) {
      TypeName value = result.equals(VOID) ? VOID.annotated(Names.NULLABLE) : result;
      return ParameterizedTypeName.get(ClassName.get(CompletableFuture.class), value);
    }
    boolean neverNull = !result.isAnnotated();
    return result.equals(VOID) || (neverNull && result.isBoxedPrimitive())
        ? result.unbox()
        : result;
  }
}
