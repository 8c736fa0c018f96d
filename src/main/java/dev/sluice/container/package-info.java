/** Binary files to cells: NumPy, Parquet, Avro and Excel. */
@NullMarked
package dev.sluice.container;

import org.jspecify.annotations.NullMarked;
