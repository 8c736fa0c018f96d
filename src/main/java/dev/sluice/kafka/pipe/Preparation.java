package dev.sluice.kafka.pipe;

import dev.sluice.cluster.Clusterer;
import dev.sluice.core.graph.Space;
import dev.sluice.data.features.Encoding;
import dev.sluice.data.features.Prepared;
import dev.sluice.data.formats.Dialect;
import dev.sluice.data.formats.Sheet;
import dev.sluice.data.formats.TableException;
import dev.sluice.data.table.Measure;
import dev.sluice.data.table.Table;
import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a record becomes a point, as {@code find} would choose for a file of the first sample. Stored.
 *
 * @param floats whether the points are embeddings, which are rounded to floats
 * @param avro whether the source is Avro, and so the tables too
 */
record Preparation(List<Measure> measures, Encoding encoding, boolean floats, boolean avro) {
    private static final Pattern ROW = Pattern.compile("row (\\d+)");

    /** A record that the reader refuses is left out of the sample, unless most are. */
    static Preparation of(List<Source.Value> sample, Plan.Fields fields, Consumer<String> notices) {
        TableOptions options = new TableOptions(
                fields.idColumn(),
                null,
                fields.columns(),
                Dialect.DETECT,
                EnumSet.complementOf(EnumSet.of(TableOptions.Reading.KEEP_CELLS)),
                fields.textColumn());
        Sheet all = Source.sheet(sample);
        List<Sheet.Row> rows = new ArrayList<>(all.data());
        while (true) {
            try {
                Table table = TableReader.read(
                        new Sheet(all.names(), rows, all.width(), all.delimiter(), all.declared()), options);
                table.notices().forEach(notices);
                Prepared prepared =
                        Prepared.of(table, fields.metric(), fields.care(), Prepared.Missing.NEAREST, notices);
                return new Preparation(
                        prepared.used().measures(),
                        prepared.encoding(),
                        table.isEmbedding(),
                        sample.get(0).avro());
            } catch (TableException e) {
                Matcher row = ROW.matcher(String.valueOf(e.getMessage()));
                if (!row.find()
                        || !rows.removeIf(bad -> bad.line() == Long.parseLong(row.group(1)))
                        || 2 * rows.size() < sample.size()) {
                    throw new IllegalArgumentException("the topic's records cannot be read: " + e.getMessage(), e);
                }
            }
        }
    }

    /** Whether more records would change nothing. */
    boolean isPlain() {
        return encoding.features().isEmpty()
                && (floats || measures.stream().allMatch(measure -> measure.kind() == Measure.Kind.VECTOR));
    }

    /** Of a sheet's one row, which need not have the columns that were left out. */
    double[] point(Sheet sheet) {
        double[] values = new double[measures.stream().mapToInt(Measure::width).sum()];
        int at = 0;
        for (Measure measure : measures) {
            if (encoding.uses(at)) {
                System.arraycopy(
                        TableReader.point(sheet, sheet.data().get(0), List.of(measure)),
                        0,
                        values,
                        at,
                        measure.width());
            }
            at += measure.width();
        }
        double[] point = encoding.apply(values);
        if (floats) {
            Arrays.setAll(point, k -> (float) point[k]);
        }
        if (Arrays.stream(point).anyMatch(value -> !(Math.abs(value) <= Clusterer.LARGEST_COORDINATE))) {
            throw new TableException("a value is too large");
        }
        // Throws for a point that the metric has no place for.
        double[] unused = Space.valueOf(encoding.metric().name()).place(point);
        return point;
    }
}
