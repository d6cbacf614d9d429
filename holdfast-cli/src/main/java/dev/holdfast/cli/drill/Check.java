package dev.holdfast.cli.drill;

/** A promise or a target, whether it was met, and what was measured. */
record Check(String claim, boolean met, String measured) {}
