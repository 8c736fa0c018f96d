/** The self-contained HTML report. Internal. */
@NullMarked
package dev.sluice.report;

import org.jspecify.annotations.NullMarked;
