package dev.sluice.data.table;

import dev.sluice.core.graph.Matrix;
import dev.sluice.data.formats.Sheet;
import dev.sluice.neighbors.embedding.Wide;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Points read from a table.
 *
 * @param matrix with NaN for a missing value, where those are allowed
 * @param measures the columns that became coordinates
 * @param notices what was left out or assumed, for the user to see
 * @param weights one for each point, or none
 * @param texts one for each point, or none
 * @param cells the file's own, if they were to be kept
 * @param embedded the texts that are clustered by their meaning, if any are
 */
@SuppressWarnings("ArrayRecordComponent")
public record Table(
        List<String> ids,
        Matrix matrix,
        List<Measure> measures,
        List<String> notices,
        double[] weights,
        List<String> texts,
        @Nullable Sheet cells,
        @Nullable Embedded embedded) {
    /**
     * Texts to cluster by their meaning. The reader leaves their table without coordinates, and {@link #withVectors} gives it some.
     *
     * @param texts each data row's, joined
     * @param model null until they have their vectors
     */
    public record Embedded(
            List<String> columns,
            List<String> texts,
            @Nullable String model) {}

    public Table(
            List<String> ids,
            Matrix matrix,
            List<Measure> measures,
            List<String> notices,
            double[] weights,
            List<String> texts,
            @Nullable Sheet cells) {
        this(ids, matrix, measures, notices, weights, texts, cells, null);
    }

    /** Of plain numbers. */
    public Table(List<String> ids, Matrix points, List<String> columns) {
        this(
                ids,
                points,
                columns.stream()
                        .map(name -> Measure.of(name, Measure.Kind.NUMBER))
                        .toList(),
                List.of(),
                new double[0],
                List.of(),
                null);
    }

    /** A table whose ids are its row numbers. */
    static Table numbered(Matrix points, List<String> columns) {
        return new Table(rowNumbers(points.count()), points, columns);
    }

    static List<String> rowNumbers(int count) {
        return new AbstractList<>() {
            @Override
            public String get(int row) {
                return String.valueOf(Objects.checkIndex(row, count));
            }

            @Override
            public int size() {
                return count;
            }
        };
    }

    /** What columns without a name are called. */
    public static List<String> columnNumbers(int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(column -> "column " + column)
                .toList();
    }

    /** A copy, if they are floats. */
    public double[][] points() {
        return matrix.doubles();
    }

    /** Each coordinate's name. */
    public List<String> columns() {
        return measures.stream().flatMap(Measure::names).toList();
    }

    /** Each coordinate's measure. */
    public List<Measure> byCoordinate() {
        return Measure.byCoordinate(measures);
    }

    public boolean hasNames() {
        return measures.stream().noneMatch(measure -> measure.name().matches("column \\d+") && measure.width() == 1);
    }

    /** Whether it is many coordinates of one space, of which a single one says nothing to a reader. */
    public boolean isEmbedding() {
        return Wide.hasManyCoordinates(matrix.dimension())
                && (!hasNames()
                        || columns().stream()
                                .allMatch(name -> name.matches(
                                        ".*\\[\\d+]|(?i:|x|v|f|e|d|dim|emb|embedding|pixel|pc)[_ .]?\\d+")));
    }

    public Table withRows(int[] rows) {
        return new Table(
                Arrays.stream(rows).mapToObj(ids::get).toList(),
                matrix.select(rows),
                measures,
                notices,
                weights.length == 0
                        ? weights
                        : Arrays.stream(rows).mapToDouble(row -> weights[row]).toArray(),
                texts.isEmpty()
                        ? texts
                        : Arrays.stream(rows).mapToObj(texts::get).toList(),
                cells,
                embedded);
    }

    /** These coordinates, each as a column of its own. */
    public Table withColumns(int... chosen) {
        List<Measure> all = byCoordinate();
        List<String> names = columns();
        return new Table(
                ids,
                Matrix.of(Arrays.stream(points())
                        .map(point -> Arrays.stream(chosen)
                                .mapToDouble(column -> point[column])
                                .toArray())
                        .toArray(double[][]::new)),
                Arrays.stream(chosen)
                        .mapToObj(column -> all.get(column).width() == 1
                                ? all.get(column)
                                : Measure.of(names.get(column), Measure.Kind.NUMBER))
                        .toList(),
                notices,
                weights,
                texts,
                cells);
    }

    public Table withPoints(double[][] others) {
        return new Table(ids, Matrix.of(others), measures, notices, weights, texts, cells, embedded);
    }

    public Table withTexts(List<String> others) {
        return new Table(ids, matrix, measures, notices, weights, others, cells, embedded);
    }

    /** The coordinates have the same names whatever the texts' columns are called. */
    public Table withVectors(Matrix vectors, String model) {
        Embedded source = Objects.requireNonNull(embedded);
        return new Table(
                ids,
                vectors,
                List.of(new Measure("embedding", Measure.Kind.VECTOR, vectors.dimension(), List.of())),
                notices,
                weights,
                texts,
                cells,
                new Embedded(source.columns, source.texts, model));
    }

    /** The name of the model that embedded the texts, or null if the points are the table's own. */
    public @Nullable String model() {
        return embedded == null ? null : embedded.model;
    }

    public Scaling scaling() {
        return Scaling.of(matrix, weights);
    }
}
