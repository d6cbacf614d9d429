/** The way in to members of public types that are not themselves public. */
@NullMarked
package dev.holdfast.internal.access;

import org.jspecify.annotations.NullMarked;
