package dev.sluice.data.formats;

import java.util.OptionalLong;

/**
 * A table that cannot be read without guessing. The message says where, why, and what to do. Its parts serve a caller whose
 * records are no file's rows.
 */
public final class TableException extends IllegalArgumentException {
    private static final long serialVersionUID = 2L;

    private final long row;
    private final String column;
    private final String problem;

    /** Of the table as a whole. */
    public TableException(String message) {
        this(message, 0, "", message);
    }

    private TableException(String message, long row, String column, String problem) {
        super(message);
        this.row = row;
        this.column = column;
        this.problem = problem;
    }

    /** The problem follows the words "row 7". */
    public static TableException inRow(Sheet.Row row, String problem) {
        return new TableException("row " + row.line() + " " + problem, row.line(), "", "it " + problem);
    }

    public static TableException inCell(Sheet sheet, Sheet.Row row, int column, String problem) {
        return new TableException(
                "row " + row.line() + ", " + sheet.describe(column) + ": " + problem,
                row.line(),
                sheet.name(column),
                problem);
    }

    /** With what the user of a file can do about it. */
    public TableException advising(String advice) {
        return new TableException(getMessage() + "; " + advice, row, column, problem);
    }

    /** The {@link Sheet.Row#line} of the one row that is at fault. */
    public OptionalLong row() {
        return row > 0 ? OptionalLong.of(row) : OptionalLong.empty();
    }

    /** The name of the column at fault, or empty. */
    public String column() {
        return column;
    }

    /** The bare cause, without its place or any advice. */
    public String problem() {
        return problem;
    }

    /** Such as "'age': the cell is empty". */
    public String inRecord() {
        return column.isEmpty() ? problem : "'" + column + "': " + problem;
    }
}
