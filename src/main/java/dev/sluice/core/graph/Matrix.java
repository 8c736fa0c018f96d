package dev.sluice.core.graph;

import dev.sluice.core.compute.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Points as an array for each, of floats where they came as floats. The arrays are shared, and nothing writes to them. */
public final class Matrix {
    private static final int FEW = 16;

    /** Each a float[] or a double[]. */
    private final Object[] rows;

    private Matrix(Object[] rows) {
        this.rows = rows;
    }

    public static Matrix of(double[][] rows) {
        return new Matrix(rows);
    }

    public static Matrix of(float[][] rows) {
        return new Matrix(rows);
    }

    /** Each row is a float[] or a double[]. */
    public static Matrix ofArrays(Object[] rows) {
        return new Matrix(rows);
    }

    /** In floats where that loses nothing, and is worth the trouble. */
    public static Matrix of(int count, IntFunction<double[]> rows) {
        return new Matrix(
                IntStream.range(0, count).mapToObj(rows).map(Matrix::compact).toArray());
    }

    public static Matrix copyOf(Points points) {
        return of(points.count(), points::row);
    }

    /** The same values as floats, if each is one and they are enough for that to save anything. */
    public static Optional<float[]> asFloats(double[] point) {
        if (point.length <= FEW) {
            return Optional.empty();
        }
        for (double value : point) {
            if ((float) value != value) {
                return Optional.empty();
            }
        }
        return Optional.of(rounded(point));
    }

    public static double[] widened(float[] point) {
        double[] wide = new double[point.length];
        for (int k = 0; k < wide.length; k++) {
            wide[k] = point[k];
        }
        return wide;
    }

    public static float[] rounded(double[] point) {
        float[] narrow = new float[point.length];
        for (int k = 0; k < narrow.length; k++) {
            narrow[k] = (float) point[k];
        }
        return narrow;
    }

    public int count() {
        return rows.length;
    }

    public int dimension() {
        return rows[0] instanceof float[] floats ? floats.length : ((double[]) rows[0]).length;
    }

    public double[] row(int index) {
        return rows[index] instanceof float[] floats ? widened(floats) : (double[]) rows[index];
    }

    /** Adds a multiple of a row to the start of the sum. */
    public void addTo(double[] sum, double factor, int index) {
        if (rows[index] instanceof float[] floats) {
            for (int k = 0; k < floats.length; k++) {
                sum[k] += factor * floats[k];
            }
        } else {
            Vectors.add(factor, (double[]) rows[index], sum);
        }
    }

    /** The largest magnitude in a row, which is not a number if any value is none. */
    public double largest(int index) {
        if (rows[index] instanceof float[] floats) {
            // The bits of magnitudes sort as they do, with NaN last.
            int bits = 0;
            for (float value : floats) {
                bits = Math.max(bits, Float.floatToRawIntBits(value) & Integer.MAX_VALUE);
            }
            return Float.intBitsToFloat(bits);
        }
        double largest = 0;
        for (double value : (double[]) rows[index]) {
            largest = Math.max(largest, Math.abs(value));
        }
        return largest;
    }

    public boolean holdsFloats() {
        return Arrays.stream(rows).allMatch(row -> row instanceof float[]);
    }

    /** Every row, rounded where it is not of floats. */
    public float[][] floats() {
        return Arrays.stream(rows)
                .map(row -> row instanceof float[] floats ? floats : rounded((double[]) row))
                .toArray(float[][]::new);
    }

    public double[][] doubles() {
        return rows instanceof double[][] doubles
                ? doubles
                : IntStream.range(0, count()).mapToObj(this::row).toArray(double[][]::new);
    }

    /** As one array. Adding 0 turns −0.0 into 0.0. */
    public Points points() {
        Points points = Points.zeros(count(), dimension());
        for (int index = 0; index < count(); index++) {
            double[] row = row(index);
            for (int k = 0; k < row.length; k++) {
                points.values()[index * row.length + k] = row[k] + 0.0;
            }
        }
        return points;
    }

    public Matrix select(int[] chosen) {
        return select(chosen, this);
    }

    /** A negative source is the complement of a row of the others. */
    public Matrix select(int[] sources, Matrix others) {
        Object[] selected = new Object[sources.length];
        for (int at = 0; at < sources.length; at++) {
            selected[at] = sources[at] < 0 ? others.rows[~sources[at]] : rows[sources[at]];
        }
        return new Matrix(selected);
    }

    /** A float[] if {@link #asFloats} has one, and otherwise the point itself. */
    public static Object compact(double[] point) {
        return asFloats(point).<Object>map(floats -> floats).orElse(point);
    }
}
