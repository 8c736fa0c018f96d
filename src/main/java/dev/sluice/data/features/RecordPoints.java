package dev.sluice.data.features;

import dev.sluice.core.graph.Matrix;
import dev.sluice.data.formats.TableException;
import dev.sluice.data.table.Measure;
import dev.sluice.data.table.Scaling;
import dev.sluice.data.table.TableReader;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns decoded records, as maps or lists, into points as a {@link Prepared} table's rows were. Only the fields that count are read.
 * A record that cannot be used is a {@link TableException}.
 */
public final class RecordPoints {
    private final List<Measure> measures;
    private final Encoding encoding;
    private final int[] used;
    private final Gaps gaps;
    private final Matrix donors;
    private final @Nullable Scaling scaling;

    /** With {@link Prepared#donors}, missing numbers are filled as in a file. With none, their record is refused. */
    public RecordPoints(List<Measure> measures, Encoding encoding, List<double[]> donors) {
        this.measures = measures;
        this.encoding = encoding;
        used = IntStream.range(0, measures.stream().mapToInt(Measure::width).sum())
                .filter(encoding::uses)
                .toArray();
        gaps = new Gaps(measures, encoding);
        this.donors = Matrix.of(donors.toArray(double[][]::new));
        scaling = donors.isEmpty() ? null : Scaling.of(this.donors, new double[0]);
    }

    /** The consumer is told the name of each field that was filled. */
    public double[] point(Object record, Consumer<String> filled) {
        double[] values = new double[measures.stream().mapToInt(Measure::width).sum()];
        int at = 0;
        for (Measure measure : measures) {
            if (Arrays.binarySearch(used, at) >= 0) {
                System.arraycopy(
                        TableReader.field(record, measure, scaling != null).row(0), 0, values, at, measure.width());
            }
            at += measure.width();
        }
        if (scaling == null) {
            return encoding.apply(values);
        }
        double[] known = encoding.withoutCodes(values);
        if (Arrays.stream(used).allMatch(column -> Double.isNaN(known[column]))) {
            throw new TableException("the record has none of the values that are clustered");
        }
        List<String> lacking = gaps.in(known)
                .mapToObj(column -> Measure.byCoordinate(measures).get(column).name())
                .distinct()
                .toList();
        lacking.forEach(filled);
        return encoding.apply(lacking.isEmpty() ? known : gaps.filled(known, donors, scaling));
    }

    /** Rounded to floats. A point that is just one field's float[] is that very array. */
    public float[] floats(Object record, Consumer<String> filled) {
        return measures.size() == 1 && encoding.features().isEmpty()
                ? TableReader.field(record, measures.get(0), false).floats()[0]
                : Matrix.rounded(point(record, filled));
    }
}
