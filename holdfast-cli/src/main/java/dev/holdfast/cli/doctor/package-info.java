/**
 * {@code holdfast doctor}: it gathers facts, judges them with pure functions, and draws a report.
 */
@NullMarked
package dev.holdfast.cli.doctor;

import org.jspecify.annotations.NullMarked;
