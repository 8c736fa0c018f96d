package dev.sluice.table;

import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about a table. Null, or no columns, leaves it to be detected. Columns are given by name, or by
 * number from 1.
 */
public record TableOptions(
        @Nullable String idColumn,
        List<String> columns,
        @Nullable Boolean header,
        @Nullable Character delimiter,
        @Nullable Character decimal,
        @Nullable Charset encoding) {
    public static final TableOptions DETECT = new TableOptions(null, List.of(), null, null, null, null);
}
