/** A broker and a worker in this process. Start with {@code LocalStack}. */
@NullMarked
package dev.sluice.local;

import org.jspecify.annotations.NullMarked;
