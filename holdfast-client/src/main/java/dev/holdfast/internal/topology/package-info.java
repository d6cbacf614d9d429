/** Which node a call goes to, or that it must wait. */
@NullMarked
package dev.holdfast.internal.topology;

import org.jspecify.annotations.NullMarked;
