/** Connections to one server: handshake, requests in flight, liveness. Nothing here resends. */
@NullMarked
package dev.holdfast.internal.connection;

import org.jspecify.annotations.NullMarked;
