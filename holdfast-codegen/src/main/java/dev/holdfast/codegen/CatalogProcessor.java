package dev.holdfast.codegen;

import com.palantir.javapoet.JavaFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;
import javax.tools.Diagnostic;

/** Reads the public methods of each {@code @Catalog} class, and writes every {@link Surface}. */
@SupportedAnnotationTypes("dev.holdfast.internal.catalog.Catalog")
public final class CatalogProcessor extends AbstractProcessor {
  @Override
  public SourceVersion getSupportedSourceVersion() {
    return SourceVersion.latestSupported();
  }

  @Override
  public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
    for (TypeElement annotation : annotations) {
      List<Element> catalogs = new ArrayList<>(round.getElementsAnnotatedWith(annotation));
      // The order of files differs between machines, and the build is reproducible.
      catalogs.sort(Comparator.comparing(Element::toString));
      List<Definition> definitions = new ArrayList<>();
      catalogs.forEach(catalog -> read(catalog, definitions));
      for (Surface surface : Surface.values()) {
        write(surface.file(definitions));
      }
    }
    return false;
  }

  private void read(Element catalog, List<Definition> definitions) {
    for (ExecutableElement method : ElementFilter.methodsIn(catalog.getEnclosedElements())) {
      if (method.getModifiers().contains(Modifier.PUBLIC)) {
        try {
          String javadoc = processingEnv.getElementUtils().getDocComment(method);
          definitions.add(Definition.of(method, javadoc));
        } catch (IllegalArgumentException e) {
          processingEnv.getMessager().printMessage(Diagnostic.Kind.ERROR, e.getMessage(), method);
        }
      }
    }
  }

  private void write(JavaFile file) {
    try {
      file.writeTo(processingEnv.getFiler());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
