/** Keeps subscriptions alive, and holds their messages until they are taken. */
@NullMarked
package dev.holdfast.internal.pubsub;

import org.jspecify.annotations.NullMarked;
