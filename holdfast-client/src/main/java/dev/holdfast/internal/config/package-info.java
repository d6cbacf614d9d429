/** A client's settings: reading them from a URI or a PEM file, and checking them. */
@NullMarked
package dev.holdfast.internal.config;

import org.jspecify.annotations.NullMarked;
