package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.TileKernel;
import dev.sluice.core.compute.Vectors;
import java.util.Arrays;

/** A centre and a scale that keep single-precision products of points from cancelling or overflowing. */
@SuppressWarnings("ArrayRecordComponent")
record Origin(float[] centre, float scale) {
    /** By a sample of the points. */
    static Origin of(float[][] sample) {
        float[] centre = new float[sample[0].length];
        for (float[] point : sample) {
            Vectors.add(1f / sample.length, point, centre);
        }
        Distance distance = Distance.forDimension(centre.length);
        double variance = Arrays.stream(sample)
                .mapToDouble(point -> distance.between(point, centre))
                .average()
                .orElse(0);
        return new Origin(centre, variance > 0 ? (float) (1 / Math.sqrt(variance)) : 1);
    }

    int dimension() {
        return centre.length;
    }

    float[] place(float[] point) {
        float[] placed = new float[centre.length];
        place(point, placed);
        return placed;
    }

    void place(float[] point, float[] into) {
        for (int k = 0; k < centre.length; k++) {
            into[k] = scale * (point[k] - centre[k]);
        }
    }

    /** Writes a point into one lane of a panel of the {@link TileKernel}. */
    void pack(float[] point, float[] panel, int lane) {
        for (int k = 0; k < centre.length; k++) {
            panel[k * TileKernel.PANEL + lane] = scale * (point[k] - centre[k]);
        }
    }
}
