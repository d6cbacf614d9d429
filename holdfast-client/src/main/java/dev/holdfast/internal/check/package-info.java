/** Checks of the arguments that users give. It depends on nothing else here. */
@NullMarked
package dev.holdfast.internal.check;

import org.jspecify.annotations.NullMarked;
