/** {@code holdfast listen}: a queue worker, and the care of a queue. */
@NullMarked
package dev.holdfast.cli.listen;

import org.jspecify.annotations.NullMarked;
