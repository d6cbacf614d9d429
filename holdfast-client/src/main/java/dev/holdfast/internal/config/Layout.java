package dev.holdfast.internal.config;

/** How the servers are arranged, and so what the seeds are. */
public enum Layout {
  /** The one seed is the server. */
  STANDALONE,

  /** The seeds are sentinels. */
  SENTINEL,

  /** The seeds are some of a cluster's nodes. */
  CLUSTER
}
