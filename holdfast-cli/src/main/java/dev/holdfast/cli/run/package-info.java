/** {@code holdfast run}: one command, through any topology. */
@NullMarked
package dev.holdfast.cli.run;

import org.jspecify.annotations.NullMarked;
