/** Puts the layers together into one client. */
@NullMarked
package dev.holdfast.internal.engine;

import org.jspecify.annotations.NullMarked;
