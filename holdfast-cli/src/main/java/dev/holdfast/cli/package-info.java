/** The {@code holdfast} command, and the conventions that its subcommands share. */
@NullMarked
package dev.holdfast.cli;

import org.jspecify.annotations.NullMarked;
