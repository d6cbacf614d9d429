/** Writes the views' command methods from the client's catalog, while the client is compiled. */
@NullMarked
package dev.holdfast.codegen;

import org.jspecify.annotations.NullMarked;
