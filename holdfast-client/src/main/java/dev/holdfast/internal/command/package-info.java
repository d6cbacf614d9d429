/** What to send, and how to read its reply. */
@NullMarked
package dev.holdfast.internal.command;

import org.jspecify.annotations.NullMarked;
