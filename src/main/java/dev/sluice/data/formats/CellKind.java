package dev.sluice.data.formats;

import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** What a cell holds. */
public enum CellKind {
    NUMBER,
    /** A number with a currency or a percent sign. */
    AMOUNT,
    YES_NO,
    /** Several numbers, such as an embedding. */
    LIST,
    MISSING,
    TEXT;

    private static final Set<String> YES = Set.of("true", "yes", "t", "y", "ja", "oui", "wahr", "vrai");
    private static final Set<String> NO = Set.of("false", "no", "f", "n", "nein", "non", "falsch", "faux");

    public static CellKind of(String cell) {
        if (Numbers.isNumber(cell)) {
            return NUMBER;
        }
        if (Numbers.isMissing(cell)) {
            return MISSING;
        }
        if (cell.length() <= 6 && (isYes(cell) || NO.contains(cell.toLowerCase(Locale.ROOT)))) {
            return YES_NO;
        }
        return Amount.of(cell).isPresent() ? AMOUNT : NumberList.looksLikeOne(cell) ? LIST : TEXT;
    }

    public static boolean isYes(String cell) {
        return YES.contains(cell.toLowerCase(Locale.ROOT));
    }

    /** How many of the cells are of each kind, for {@link #in}. */
    public static int[] count(Stream<String> cells) {
        return countKinds(cells.map(CellKind::of));
    }

    @SuppressWarnings("EnumOrdinal")
    public static int[] countKinds(Stream<CellKind> kinds) {
        int[] counts = new int[values().length];
        kinds.forEach(kind -> counts[kind.ordinal()]++);
        return counts;
    }

    @SuppressWarnings("EnumOrdinal")
    public int in(int[] counts) {
        return counts[ordinal()];
    }

    public boolean isValue() {
        return this != MISSING && this != TEXT;
    }
}
