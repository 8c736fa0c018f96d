package dev.sluice.cli.report;

/** How clusters are called for a reader. A stream's get numbers only where {@code lookup} gives the same. */
public enum Numbering {
    BY_SIZE,
    BY_ID,
    BY_LETTER;

    private static final int LETTERS = 26;

    String name(int label, long id) {
        return switch (this) {
            case BY_SIZE -> String.valueOf(label);
            case BY_ID -> String.valueOf(id);
            case BY_LETTER -> (label < LETTERS ? "" : name(label / LETTERS - 1, id)) + (char) ('A' + label % LETTERS);
        };
    }
}
