package dev.sluice.data.table;

import dev.sluice.data.formats.Dialect;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about a table. Columns are given by name, or by number from 1; null or none leaves them to be detected.
 *
 * @param reading how much is read into the table beyond what it says
 * @param embed the texts to cluster by their meaning. With none, those of a table that has nothing else are; with null, none is
 */
public record TableOptions(
        @Nullable String idColumn,
        @Nullable String weightColumn,
        List<String> columns,
        Dialect dialect,
        Set<Reading> reading,
        @Nullable String textColumn,
        @Nullable List<String> embed) {
    public TableOptions(
            @Nullable String idColumn,
            @Nullable String weightColumn,
            List<String> columns,
            Dialect dialect,
            Set<Reading> reading,
            @Nullable String textColumn) {
        this(idColumn, weightColumn, columns, dialect, reading, textColumn, null);
    }

    public TableOptions(
            @Nullable String idColumn,
            @Nullable String weightColumn,
            List<String> columns,
            Dialect dialect,
            Set<Reading> reading) {
        this(idColumn, weightColumn, columns, dialect, reading, null);
    }

    public static final TableOptions DETECT = new TableOptions(null, null, List.of(), Dialect.DETECT, Set.of());

    /** Without any of these a table is taken literally. */
    public enum Reading {
        /** A column that names or numbers the rows is their id, and no coordinate. */
        FIND_IDS,
        /** Yes and no, amounts, lists, categories and times are read even beside plain numbers, and so is a column of free text. */
        ALL_VALUES,
        /** A cell without a value is not a number, and no error. */
        ALLOW_MISSING,
        /** The rows are a topic's records: their ids come from elsewhere, and the last is no row of totals. */
        RECORDS,
        /** The table keeps the file's own cells. */
        KEEP_CELLS
    }

    boolean has(Reading how) {
        return reading.contains(how);
    }
}
