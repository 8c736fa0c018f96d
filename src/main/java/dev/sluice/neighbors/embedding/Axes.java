package dev.sluice.neighbors.embedding;

import static dev.sluice.core.compute.TileKernel.PANEL;
import static dev.sluice.core.compute.TileKernel.QUERIES;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.TileKernel;
import dev.sluice.core.compute.Vectors;
import java.util.Arrays;

/** The first principal axes of a sample, roughly, by orthogonal iteration. */
final class Axes {
    private static final int ITERATIONS = 4;
    private static final int BLOCK = 256;

    private final Origin origin;
    private final int count;
    private final float[][] panels;

    private Axes(Origin origin, float[][] axes) {
        this.origin = origin;
        count = axes.length;
        panels = new float[(count + PANEL - 1) / PANEL][(origin.dimension() + 1) * PANEL];
        for (int axis = 0; axis < count; axis++) {
            for (int k = 0; k < origin.dimension(); k++) {
                panels[axis / PANEL][k * PANEL + axis % PANEL] = axes[axis][k];
            }
        }
    }

    /** The sample must be in random order. */
    static Axes of(float[][] sample, int wanted, Parallel parallel) {
        return of(sample, wanted, ITERATIONS, parallel);
    }

    /** Fewer iterations find their span, but not their order. */
    static Axes of(float[][] sample, int wanted, int iterations, Parallel parallel) {
        Origin origin = Origin.of(sample);
        float[][] placed = Arrays.stream(sample).map(origin::place).toArray(float[][]::new);
        float[][] start = new float[Math.min(wanted, origin.dimension())][];
        Arrays.setAll(start, axis -> placed[axis % placed.length].clone());
        Axes axes = new Axes(origin, orthonormal(start));
        for (int iteration = 0; iteration < iterations; iteration++) {
            float[][] along = axes.project(sample, parallel);
            float[][] next = new float[axes.count][origin.dimension()];
            parallel.ranges(axes.count, 8, (first, end) -> {
                for (int row = 0; row < placed.length; row++) {
                    for (int axis = first; axis < end; axis++) {
                        Vectors.add(along[row][axis], placed[row], next[axis]);
                    }
                }
            });
            axes = new Axes(origin, orthonormal(next));
        }
        return axes;
    }

    Origin origin() {
        return origin;
    }

    /** In units in which the sample's variance is 1. */
    float[][] project(float[][] points, Parallel parallel) {
        TileKernel kernel = TileKernel.FASTEST;
        float[][] projected = new float[points.length][count];
        parallel.ranges(points.length, BLOCK, (start, end) -> {
            float[][] packed = new float[QUERIES][origin.dimension() + 1];
            float[] sums = new float[QUERIES * PANEL];
            for (int first = start; first < end; first += QUERIES) {
                int some = Math.min(QUERIES, end - first);
                for (int at = 0; at < some; at++) {
                    origin.place(points[first + at], packed[at]);
                }
                for (int panel = 0; panel < panels.length; panel++) {
                    int unused = kernel.reaches(packed, panels[panel], sums);
                    for (int at = 0; at < some; at++) {
                        System.arraycopy(
                                sums,
                                at * PANEL,
                                projected[first + at],
                                panel * PANEL,
                                Math.min(PANEL, count - panel * PANEL));
                    }
                }
            }
        });
        return projected;
    }

    /** The share of the points' squared distances from the centre that lies along the first so many axes. */
    double explained(float[][] points, int first, Parallel parallel) {
        double along = Arrays.stream(project(points, parallel))
                .map(point -> Arrays.copyOf(point, first))
                .mapToDouble(point -> Vectors.dot(point, point))
                .sum();
        return along
                / Arrays.stream(points)
                        .map(origin::place)
                        .mapToDouble(point -> Vectors.dot(point, point))
                        .sum();
    }

    /** Gram and Schmidt's, in place. An axis that the others already span becomes 0. */
    private static float[][] orthonormal(float[][] axes) {
        for (int axis = 0; axis < axes.length; axis++) {
            float[] rest = Vectors.direction(axes[axis]);
            for (int earlier = 0; earlier < axis; earlier++) {
                Vectors.add((float) -Vectors.dot(rest, axes[earlier]), axes[earlier], rest);
            }
            axes[axis] = Vectors.dot(rest, rest) > 1e-8 ? Vectors.direction(rest) : new float[rest.length];
        }
        return axes;
    }
}
