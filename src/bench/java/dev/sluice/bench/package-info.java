/** The benchmarks behind docs/performance.md. Start with {@code Bench}. */
@NullMarked
package dev.sluice.bench;

import org.jspecify.annotations.NullMarked;
