/** Certificates and keys, read from PEM files. */
@NullMarked
package dev.holdfast.internal.tls;

import org.jspecify.annotations.NullMarked;
