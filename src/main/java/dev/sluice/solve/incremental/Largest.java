package dev.sluice.solve.incremental;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Picks the few items that hold most of a sum. */
final class Largest {
    private Largest() {}

    /** The places of the largest positive keys, in their order, up to the first with which their gains add up to what is needed. */
    static IntStream until(double[] keys, double[] gains, double needed) {
        long[] order = new long[keys.length];
        int count = 0;
        for (int at = 0; at < keys.length; at++) {
            if (keys[at] > 0) {
                // Positive doubles sort as their bits do, and the upper half of those is enough.
                order[count++] = Double.doubleToLongBits(keys[at]) >>> Integer.SIZE << Integer.SIZE | at;
            }
        }
        Arrays.sort(order, 0, count);
        IntStream.Builder picked = IntStream.builder();
        for (double gained = 0; count > 0 && gained < needed; ) {
            int at = (int) order[--count];
            gained += gains[at];
            picked.add(at);
        }
        return picked.build();
    }
}
