/** What people see of a followed stream beside its clusters: names, themes, examples and confidence. Start with {@code Names}. */
@NullMarked
package dev.sluice.kafka.subjects;

import org.jspecify.annotations.NullMarked;
