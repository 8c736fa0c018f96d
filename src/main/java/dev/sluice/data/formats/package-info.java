/** Files to named columns of cells: text formats, NumPy, Parquet, Avro and Excel. Start with {@code Sheet}. */
@NullMarked
package dev.sluice.data.formats;

import org.jspecify.annotations.NullMarked;
