/** Follows a cluster's slots. */
@NullMarked
package dev.holdfast.internal.topology.cluster;

import org.jspecify.annotations.NullMarked;
