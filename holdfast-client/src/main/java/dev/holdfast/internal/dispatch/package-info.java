/** One call, from its start to its outcome. The only place that retries. */
@NullMarked
package dev.holdfast.internal.dispatch;

import org.jspecify.annotations.NullMarked;
