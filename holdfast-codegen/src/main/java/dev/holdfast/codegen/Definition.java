package dev.holdfast.codegen;

import static java.util.stream.Collectors.joining;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import java.util.ArrayList;
import java.util.List;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import org.jspecify.annotations.Nullable;

/**
 * One method of the catalog.
 *
 * @param parameters what the user passes, which is all but the codecs
 * @param result the type of the command's result, or of a scan's elements
 * @param invocation the call of the catalog's method
 */
record Definition(
    String name,
    String javadoc,
    List<ParameterSpec> parameters,
    boolean varargs,
    TypeName result,
    boolean scan,
    CodeBlock invocation) {

  /** Reads {@code method}, or throws {@link IllegalArgumentException} with the rule it breaks. */
  static Definition of(ExecutableElement method, @Nullable String javadoc) {
    if (javadoc == null || javadoc.isBlank()) {
      throw new IllegalArgumentException("A command needs Javadoc, which its users will read.");
    }
    if (!method.getModifiers().contains(Modifier.STATIC)
        || !(Names.of(method.getReturnType()) instanceof ParameterizedTypeName returned)
        || !List.of(Names.COMMAND, Names.SCANNER).contains(returned.rawType())) {
      throw new IllegalArgumentException("A command is static, and returns Command or Scanner.");
    }
    List<ParameterSpec> parameters = new ArrayList<>();
    List<String> arguments = new ArrayList<>();
    for (VariableElement parameter : method.getParameters()) {
      TypeName type = Names.of(parameter.asType());
      if (type.equals(Names.CODECS)) {
        arguments.add("codecs");
      } else {
        arguments.add(parameter.getSimpleName().toString());
        parameters.add(ParameterSpec.builder(type, parameter.getSimpleName().toString()).build());
      }
    }
    String name = method.getSimpleName().toString();
    ClassName catalog = ClassName.get((TypeElement) method.getEnclosingElement());
    return new Definition(
        name,
        javadoc.lines().map(String::strip).collect(joining("\n")).strip(),
        parameters,
        method.isVarArgs(),
        returned.typeArguments().get(0),
        returned.rawType().equals(Names.SCANNER),
        CodeBlock.of("$T.$L($L)", catalog, name, String.join(", ", arguments)));
  }
}
