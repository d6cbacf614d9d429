package dev.holdfast.internal.connection;

import dev.holdfast.Address;

/**
 * What a connection is made to.
 *
 * @param announced whether a server named the address, so that the user's mapping applies
 * @param readOnly whether it is a cluster's replica, which serves reads only after {@code READONLY}
 */
public record Target(Address address, boolean announced, boolean readOnly) {}
