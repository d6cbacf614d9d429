/** Breaks real servers under load, and audits what became of every write. */
@NullMarked
package dev.holdfast.cli.drill;

import org.jspecify.annotations.NullMarked;
