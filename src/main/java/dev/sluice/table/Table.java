package dev.sluice.table;

import dev.sluice.format.Sheet;
import dev.sluice.stream.Scaling;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Points read from a table.
 *
 * @param points with NaN for a missing value, where those are allowed
 * @param columns the names of the columns that became coordinates
 * @param notices what was left out or assumed, for the user to see
 * @param weights one for each point, or none
 * @param cells the file's own, if they were to be kept
 */
@SuppressWarnings("ArrayRecordComponent")
public record Table(
        List<String> ids,
        double[][] points,
        List<String> columns,
        List<String> notices,
        double[] weights,
        @Nullable Sheet cells) {
    public Table(List<String> ids, double[][] points, List<String> columns) {
        this(ids, points, columns, List.of(), new double[0], null);
    }

    /** A table whose ids are its row numbers. */
    static Table numbered(double[][] points, List<String> columns) {
        return new Table(rowNumbers(points.length), points, columns);
    }

    static List<String> rowNumbers(int count) {
        return IntStream.range(0, count).mapToObj(String::valueOf).toList();
    }

    /** What columns without a name are called. */
    public static List<String> columnNumbers(int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(column -> "column " + column)
                .toList();
    }

    public boolean hasNames() {
        return columns.stream().noneMatch(name -> name.matches("column \\d+"));
    }

    Table withRows(int[] rows) {
        return new Table(
                Arrays.stream(rows).mapToObj(ids::get).toList(),
                Arrays.stream(rows).mapToObj(row -> points[row]).toArray(double[][]::new),
                columns,
                notices,
                weights.length == 0
                        ? weights
                        : Arrays.stream(rows).mapToDouble(row -> weights[row]).toArray(),
                cells);
    }

    Table withColumns(int... chosen) {
        return new Table(
                ids,
                Arrays.stream(points)
                        .map(point -> Arrays.stream(chosen)
                                .mapToDouble(column -> point[column])
                                .toArray())
                        .toArray(double[][]::new),
                Arrays.stream(chosen).mapToObj(columns::get).toList(),
                notices,
                weights,
                cells);
    }

    Table withPoints(double[][] others) {
        return new Table(ids, others, columns, notices, weights, cells);
    }

    public Scaling scaling() {
        return Scaling.of(points, weights);
    }
}
