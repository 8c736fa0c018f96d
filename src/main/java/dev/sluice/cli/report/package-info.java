/** Results as people see them, in the terminal and on a page. Start with {@code Frame} and {@code Report}. */
@NullMarked
package dev.sluice.cli.report;

import org.jspecify.annotations.NullMarked;
