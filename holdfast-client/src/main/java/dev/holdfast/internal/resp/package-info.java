/** Commands to bytes, and bytes to replies. No I/O. */
@NullMarked
package dev.holdfast.internal.resp;

import org.jspecify.annotations.NullMarked;
