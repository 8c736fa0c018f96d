package dev.sluice.groups.engine;

import dev.sluice.core.graph.Labelling;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.Shift;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The means of groups of rows, from running sums. Only the rows that came, went or changed their group are looked at. */
final class Means {
    private final Map<Integer, double[]> sums = new HashMap<>();
    private @Nullable Last last;

    @SuppressWarnings("ArrayRecordComponent")
    private record Last(Labelling labels, int[] keys, DataRows rows) {}

    /** A group has the same key for as long as the labellings are of one lineage. No row may have moved since the last call. */
    Points of(Labelling labels, int[] keys, DataRows rows) {
        Last before = last;
        Shift shift = before == null ? null : labels.since(before.labels);
        if (before == null
                || shift == null
                || shift.after().rows().length == rows.points().count()) {
            sums.clear();
            add(1, new Shift.Rows(IntStream.range(0, rows.points().count()).toArray(), labels.labels()), keys, rows);
        } else {
            add(-1, shift.before(), before.keys, before.rows);
            add(1, shift.after(), keys, rows);
        }
        last = new Last(labels, keys, rows);
        int d = rows.points().dimension();
        Points means = Points.zeros(keys.length, d);
        for (int label = 0; label < keys.length; label++) {
            double[] sum = Objects.requireNonNull(sums.get(keys[label]));
            for (int k = 0; k < d; k++) {
                means.values()[label * d + k] = sum[k] / sum[d];
            }
        }
        return means;
    }

    /** A sum ends with its weight. */
    private void add(int sign, Shift.Rows some, int[] keys, DataRows rows) {
        int d = rows.points().dimension();
        for (int at = 0; at < some.rows().length; at++) {
            if (some.labels()[at] >= 0) {
                double[] sum = sums.computeIfAbsent(keys[some.labels()[at]], unused -> new double[d + 1]);
                double weight = sign * rows.weight(some.rows()[at]);
                rows.points().addTo(sum, weight, some.rows()[at]);
                sum[d] += weight;
            }
        }
    }
}
