/** A client's settings: their defaults, reading them from a URI, and checking them. */
@NullMarked
package dev.holdfast.internal.config;

import org.jspecify.annotations.NullMarked;
