/** The exactly-once ledger: its stored format, its script, and what can be guarded. */
@NullMarked
package dev.holdfast.internal.ledger;

import org.jspecify.annotations.NullMarked;
