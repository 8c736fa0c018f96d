package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Adjacency;
import java.util.Arrays;
import java.util.BitSet;

/** Replaces each node's values by the weighted mean of its neighbours', again and again. */
final class Diffusion {
    private static final int MOST_STEPS = 16;

    private Diffusion() {}

    /** It overwrites the start. A graph of fewer neighbours, which is one of few points, gets fewer steps. */
    static float[][] of(float[][] start, Adjacency edges, int neighbors, Parallel parallel) {
        int steps = Math.min(MOST_STEPS, neighbors + 1);
        Activity activity = Activity.begin("smoothing", steps);
        int[] order = breadthFirst(edges, start.length);
        float[][][] buffers = {start, new float[start.length][start[0].length]};
        for (int step = 0; step < steps; step++) {
            float[][] from = buffers[step % 2];
            float[][] to = buffers[1 - step % 2];
            parallel.ranges(start.length, 512, (first, end) -> {
                for (int at = first; at < end; at++) {
                    average(edges, order[at], from, to[order[at]]);
                }
            });
            activity.advance(1);
        }
        return buffers[steps % 2];
    }

    /** In this order a node's neighbours are mostly in the cache. */
    private static int[] breadthFirst(Adjacency edges, int count) {
        int[] order = new int[count];
        BitSet seen = new BitSet(count);
        for (int next = 0, end = 0, root = 0; next < count; next++) {
            if (next == end) {
                root = seen.nextClearBit(root);
                seen.set(root);
                order[end++] = root;
            }
            for (int at = edges.first()[order[next]]; at < edges.first()[order[next] + 1]; at++) {
                if (!seen.get(edges.target()[at])) {
                    seen.set(edges.target()[at]);
                    order[end++] = edges.target()[at];
                }
            }
        }
        return order;
    }

    /** Four neighbours at a time, since rows this short spend their time on the loop itself. */
    private static void average(Adjacency edges, int node, float[][] values, float[] mean) {
        int end = edges.first()[node + 1];
        float total = 0;
        for (int at = edges.first()[node]; at < end; at++) {
            total += edges.weight()[at];
        }
        Arrays.fill(mean, 0);
        int at = edges.first()[node];
        for (; at + 4 <= end; at += 4) {
            float[] a = values[edges.target()[at]];
            float[] b = values[edges.target()[at + 1]];
            float[] c = values[edges.target()[at + 2]];
            float[] d = values[edges.target()[at + 3]];
            float ofA = edges.weight()[at] / total;
            float ofB = edges.weight()[at + 1] / total;
            float ofC = edges.weight()[at + 2] / total;
            float ofD = edges.weight()[at + 3] / total;
            for (int k = 0; k < mean.length; k++) {
                mean[k] = mean[k] + ofA * a[k] + ofB * b[k] + ofC * c[k] + ofD * d[k];
            }
        }
        for (; at < end; at++) {
            Vectors.add(edges.weight()[at] / total, values[edges.target()[at]], mean);
        }
    }
}
