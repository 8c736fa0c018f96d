package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Parallel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The different points among some rows, in the order of a hash of their values. That is as good as a random order, and does not
 * depend on the rows' own.
 */
@SuppressWarnings("ArrayRecordComponent")
record Distinct(float[][] points, int[] pointOfRow) {
    static Distinct of(float[][] rows, Parallel parallel) {
        long[] keys = new long[rows.length];
        parallel.ranges(rows.length, 1024, (start, end) -> {
            for (int row = start; row < end; row++) {
                keys[row] = (long) hash(rows[row]) << 32 | row;
            }
        });
        Arrays.sort(keys);
        List<float[]> points = new ArrayList<>();
        int[] pointOfRow = new int[rows.length];
        for (int start = 0, end = 1; start < keys.length; start = end++) {
            while (end < keys.length && keys[end] >> 32 == keys[start] >> 32) {
                end++;
            }
            int[] run = end - start == 1
                    ? new int[] {(int) keys[start]}
                    : byValues(rows, Arrays.copyOfRange(keys, start, end));
            for (int at = 0; at < run.length; at++) {
                if (at == 0 || !Arrays.equals(rows[run[at]], rows[run[at - 1]])) {
                    points.add(rows[run[at]]);
                }
                pointOfRow[run[at]] = points.size() - 1;
            }
        }
        return new Distinct(points.toArray(float[][]::new), pointOfRow);
    }

    private static int[] byValues(float[][] rows, long[] keys) {
        return Arrays.stream(keys)
                .mapToObj(key -> (int) key)
                .sorted((one, other) -> Arrays.compare(rows[one], rows[other]))
                .mapToInt(row -> row)
                .toArray();
    }

    private static int hash(float[] point) {
        long hash = 0;
        for (float value : point) {
            hash = (Long.rotateLeft(hash, 29) + Float.floatToRawIntBits(value)) * 0x9E3779B97F4A7C15L;
        }
        return (int) (hash >> 32);
    }
}
