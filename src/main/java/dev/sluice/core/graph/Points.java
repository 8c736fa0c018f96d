package dev.sluice.core.graph;

import dev.sluice.core.compute.Distance;
import java.util.Arrays;

/** Points as one row-major array. Nothing writes to a point once it is shared. */
@SuppressWarnings("ArrayRecordComponent")
public record Points(double[] values, int count, int dimension) {
    public static Points zeros(int count, int dimension) {
        return new Points(new double[Math.multiplyExact(count, dimension)], count, dimension);
    }

    /** These points in an array with space for so many. */
    public Points withCapacity(int capacity) {
        return new Points(Arrays.copyOf(values, Math.multiplyExact(capacity, dimension)), capacity, dimension);
    }

    public double[] row(int index) {
        return Arrays.copyOfRange(values, index * dimension, (index + 1) * dimension);
    }

    public double squaredDistance(int first, int second) {
        return Distance.forDimension(dimension).between(values, first, values, second, Double.POSITIVE_INFINITY);
    }

    public boolean isAt(int index, double[] point) {
        boolean same = point.length == dimension;
        for (int k = 0; same && k < dimension; k++) {
            same = values[index * dimension + k] == point[k];
        }
        return same;
    }

    public Points select(int[] rows) {
        Points selected = zeros(rows.length, dimension);
        for (int i = 0; i < rows.length; i++) {
            System.arraycopy(values, rows[i] * dimension, selected.values, i * dimension, dimension);
        }
        return selected;
    }

    /** The lexicographic order. It breaks every tie, because it does not depend on how rows are numbered. */
    public int compare(int first, int second) {
        int d = dimension;
        return Arrays.compare(values, first * d, first * d + d, values, second * d, second * d + d);
    }

    /** A centre that outliers do not move: each coordinate's median over at most 255 evenly spaced rows. */
    public double[] roughCentre() {
        double[] centre = new double[dimension];
        double[] sample = new double[Math.min(count, 255)];
        for (int k = 0; k < dimension; k++) {
            for (int s = 0; s < sample.length; s++) {
                sample[s] = values[(int) ((long) s * count / sample.length) * dimension + k];
            }
            Arrays.sort(sample);
            centre[k] = sample[sample.length / 2];
        }
        return centre;
    }
}
