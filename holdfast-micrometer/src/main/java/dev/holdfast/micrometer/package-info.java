/** Metrics and traces of the Holdfast client, through Micrometer. */
@NullMarked
package dev.holdfast.micrometer;

import org.jspecify.annotations.NullMarked;
