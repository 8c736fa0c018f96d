/** A broker and a worker in this process. Start with {@code LocalStack}. */
@NullMarked
package dev.sluice.cli.demo;

import org.jspecify.annotations.NullMarked;
