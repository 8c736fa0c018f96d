package dev.sluice.data.formats;

import java.util.AbstractList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A typed record's cells. A long vector stays an array, and becomes text only if it is asked for as that. */
final class TypedCells extends AbstractList<String> {
    private final Object[] cells;

    /** Each is a String, a float[] or a double[]. */
    TypedCells(Object[] cells) {
        this.cells = cells;
    }

    @Nullable
    Object vector(int column) {
        return column < cells.length && !(cells[column] instanceof String) ? cells[column] : null;
    }

    @Override
    public String get(int column) {
        Object cell = cells[column];
        return cell instanceof float[] floats
                ? Arrays.toString(floats)
                : cell instanceof double[] doubles ? Arrays.toString(doubles) : (String) cell;
    }

    @Override
    public int size() {
        return cells.length;
    }
}
