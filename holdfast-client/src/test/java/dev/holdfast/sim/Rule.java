package dev.holdfast.sim;

/** What the simulation holds the client to: the six promises, and then the lesser ones. */
enum Rule {
  NEVER_TWICE,
  TRUE_OUTCOME,
  NO_WRITE_TO_OLD_PRIMARY,
  OWN_REPLY,
  BOUNDED,
  NO_MESSAGE_LOST,
  ORDER,
  DURABLE,
  RECOVERS,
  NO_LEAK,
  NO_CRASH
}
