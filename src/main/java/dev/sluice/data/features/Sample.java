package dev.sluice.data.features;

import dev.sluice.data.features.Encoding.Feature;
import dev.sluice.data.table.Measure;
import dev.sluice.data.table.Table;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The rows that a table is judged by. */
final class Sample {
    private static final int MOST_ROWS = 3000;
    private static final int MOST_EMBEDDINGS = 300;
    /** Fewer rows show neither steps nor dependence. */
    static final int ENOUGH_ROWS = 100;

    private static final int MOST_BINS = 8;
    private static final double ROWS_PER_PAIR_OF_BINS = 15;

    final Table table;
    final List<String> names;
    final double[][] rows;
    private final List<Measure> measures;
    private final Map<Feature, Shape> shapes = new HashMap<>();

    Sample(Table table) {
        this.table = table;
        names = table.columns();
        measures = table.byCoordinate();
        int count = table.matrix().count();
        int most = table.isEmbedding() ? MOST_EMBEDDINGS : MOST_ROWS;
        int step = table.isEmbedding() ? Math.max(1, count / most) : 1;
        // By content, so that the order of the rows does not matter.
        rows = IntStream.iterate(0, row -> row < count, row -> row + step)
                .mapToLong(row -> (Arrays.hashCode(table.matrix().row(row)) * 0x9E3779B9L) << 32 | row)
                .sorted()
                .limit(most)
                .mapToObj(key -> table.matrix().row((int) key))
                .toArray(double[][]::new);
    }

    boolean is(int column, Measure.Kind kind) {
        return measures.get(column).kind() == kind;
    }

    int levels(int column) {
        return measures.get(column).levels().size();
    }

    DoubleStream values() {
        return Arrays.stream(rows).flatMapToDouble(Arrays::stream);
    }

    /** Of the values as the feature shapes them. */
    Shape shape(Feature feature) {
        return shapes.computeIfAbsent(
                feature,
                unused -> new Shape(Arrays.stream(rows)
                        .filter(row -> !feature.lacks(row))
                        .mapToDouble(row -> feature.shaped(row[feature.column()]))));
    }

    /** Each row's, for {@link Dependence}. */
    int[] bins(Feature feature) {
        int count = (int) Math.max(3, Math.min(MOST_BINS, Math.sqrt(rows.length / ROWS_PER_PAIR_OF_BINS)));
        DoubleToIntFunction bin = shape(feature).bins(Math.max(count, levels(feature.column())));
        return Arrays.stream(rows)
                .mapToInt(row -> feature.lacks(row) ? -1 : bin.applyAsInt(feature.shaped(row[feature.column()])))
                .toArray();
    }
}
