package dev.holdfast.codegen;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeVariableName;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeMirror;
import org.jspecify.annotations.Nullable;

/** The types that generated code names. */
final class Names {
  private static final String INTERNAL = "dev.holdfast.internal.command";

  static final TypeVariableName K = TypeVariableName.get("K");
  static final TypeVariableName V = TypeVariableName.get("V");
  static final AnnotationSpec NULLABLE = AnnotationSpec.builder(Nullable.class).build();
  static final ClassName COMMAND = ClassName.get(INTERNAL, "Command");
  static final ClassName RUNNER = ClassName.get(INTERNAL, "Runner");
  static final ClassName SCANNER = ClassName.get("dev.holdfast.internal.catalog", "Scanner");
  static final ClassName SCAN = ClassName.get("dev.holdfast.command", "Scan");
  static final TypeName CODECS = ParameterizedTypeName.get(ClassName.get(INTERNAL, "Codecs"), K, V);

  private Names() {}

  /** Returns the name of a type with its annotations, which {@link TypeName#get} would drop. */
  static TypeName of(TypeMirror type) {
    TypeName name = TypeName.get(type);
    if (type instanceof DeclaredType declared && !declared.getTypeArguments().isEmpty()) {
      name =
          ParameterizedTypeName.get(
              ClassName.get((TypeElement) declared.asElement()),
              declared.getTypeArguments().stream().map(Names::of).toArray(TypeName[]::new));
    }
    return name.annotated(type.getAnnotationMirrors().stream().map(AnnotationSpec::get).toList());
  }
}
