/** The definition of each typed command, from which the views' methods are generated. */
@NullMarked
package dev.holdfast.internal.catalog;

import org.jspecify.annotations.NullMarked;
