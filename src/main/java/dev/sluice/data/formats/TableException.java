package dev.sluice.data.formats;

/** A table that cannot be read without guessing. The message says where, why, and what to do. */
public final class TableException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    public TableException(String message) {
        super(message);
    }
}
