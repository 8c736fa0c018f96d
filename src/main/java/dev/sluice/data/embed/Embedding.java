package dev.sluice.data.embed;

import org.jspecify.annotations.Nullable;

/**
 * What became of one text.
 *
 * @param vector of length 1, and shared: nothing writes to it. Null if the text has none
 * @param problem why it has none, or empty
 * @param cut whether only the start of the text was read
 */
@SuppressWarnings("ArrayRecordComponent")
public record Embedding(float @Nullable [] vector, String problem, boolean cut) {
    public static final Embedding EMPTY = refused("the text is empty");

    static Embedding refused(String problem) {
        return new Embedding(null, problem, false);
    }

    /** Scales the values, in place. */
    static Embedding of(float[] values, boolean cut) {
        double squares = 0;
        for (float value : values) {
            squares += (double) value * value;
        }
        if (!(squares > 0 && Double.isFinite(squares))) {
            return refused("the model gave the text a vector without a direction");
        }
        double length = Math.sqrt(squares);
        for (int k = 0; k < values.length; k++) {
            values[k] = (float) (values[k] / length);
        }
        return new Embedding(values, "", cut);
    }

    Embedding asCut() {
        return new Embedding(vector, problem, vector != null);
    }
}
