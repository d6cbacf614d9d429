import org.jspecify.annotations.NullMarked;

/** Metrics and traces of the Holdfast client, through Micrometer. */
@NullMarked
module dev.holdfast.micrometer {
  requires transitive dev.holdfast;
  requires transitive micrometer.core;
  requires transitive micrometer.observation;
  requires micrometer.commons;

  exports dev.holdfast.micrometer;
}
