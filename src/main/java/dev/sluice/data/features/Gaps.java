package dev.sluice.data.features;

import dev.sluice.core.graph.Matrix;
import dev.sluice.data.table.Measure;
import dev.sluice.data.table.Scaling;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Fills a row's missing numbers from the donor row that is nearest by those that it has. A missing category is none of its levels. */
final class Gaps {
    private final Encoding encoding;
    private final int[] columns;

    Gaps(List<Measure> measures, Encoding encoding) {
        this.encoding = encoding;
        List<Measure> all = Measure.byCoordinate(measures);
        columns = IntStream.range(0, all.size())
                .filter(column -> encoding.uses(column) && all.get(column).kind() != Measure.Kind.CATEGORY)
                .toArray();
    }

    /** The columns that are to be filled. */
    IntStream in(double[] row) {
        return Arrays.stream(columns).filter(column -> Double.isNaN(row[column]));
    }

    /** A cell that no donor has is its column's mean. */
    double[] filled(double[] row, Matrix donors, Scaling scaling) {
        int[] gaps = in(row).toArray();
        double[] lender = scaling.means();
        int mostShared = 1;
        double nearest = Double.POSITIVE_INFINITY;
        for (int at = 0; at < donors.count(); at++) {
            double[] donor = donors.row(at);
            double sum = 0;
            int shared = 0;
            for (int column : columns) {
                double unit = encoding.features().isEmpty() ? 1 : scaling.deviations()[column];
                double difference = row[column] - donor[column];
                if (!Double.isNaN(difference)) {
                    sum += unit > 0 ? difference * difference / (unit * unit) : 0;
                    shared++;
                }
            }
            // A donor that lacks some of the row's cells is near by chance, and comes last.
            if ((shared > mostShared || (shared == mostShared && sum < nearest))
                    && Arrays.stream(gaps).noneMatch(column -> Double.isNaN(donor[column]))) {
                mostShared = shared;
                nearest = sum;
                lender = donor;
            }
        }
        double[] filled = row.clone();
        for (int column : gaps) {
            filled[column] = lender[column];
        }
        return filled;
    }
}
