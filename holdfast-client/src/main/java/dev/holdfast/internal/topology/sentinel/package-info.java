/** Follows a service through its sentinels. */
@NullMarked
package dev.holdfast.internal.topology.sentinel;

import org.jspecify.annotations.NullMarked;
