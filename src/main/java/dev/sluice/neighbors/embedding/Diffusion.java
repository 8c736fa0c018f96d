package dev.sluice.neighbors.embedding;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.compute.MeanKernel;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Adjacency;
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
        Adjacency shares = shares(edges, order);
        int d = start[0].length;
        int width = (d + MeanKernel.STEP - 1) / MeanKernel.STEP * MeanKernel.STEP;
        MeanKernel kernel = MeanKernel.forDimension(width);
        float[][] buffers = new float[2][Math.multiplyExact(start.length, width)];
        for (int at = 0; at < order.length; at++) {
            System.arraycopy(start[order[at]], 0, buffers[0], at * width, d);
        }
        for (int step = 0; step < steps; step++) {
            float[] from = buffers[step % 2];
            float[] to = buffers[1 - step % 2];
            parallel.ranges(start.length, 512, (first, end) -> {
                for (int at = first; at < end; at++) {
                    kernel.write(from, shares.first(), shares.target(), shares.weight(), to, at);
                }
            });
            activity.advance(1);
        }
        for (int at = 0; at < order.length; at++) {
            System.arraycopy(buffers[steps % 2], at * width, start[order[at]], 0, d);
        }
        return start;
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

    /** With the nodes numbered in this order, and each one's weights as shares of their sum. */
    private static Adjacency shares(Adjacency edges, int[] order) {
        int[] place = new int[order.length];
        int[] first = new int[order.length + 1];
        for (int at = 0; at < order.length; at++) {
            place[order[at]] = at;
            first[at + 1] = first[at] + edges.first()[order[at] + 1] - edges.first()[order[at]];
        }
        Adjacency shares = new Adjacency(first, new int[edges.target().length], new float[edges.target().length]);
        for (int at = 0; at < order.length; at++) {
            int shift = edges.first()[order[at]] - first[at];
            float total = 0;
            for (int entry = first[at]; entry < first[at + 1]; entry++) {
                total += edges.weight()[entry + shift];
            }
            for (int entry = first[at]; entry < first[at + 1]; entry++) {
                shares.target()[entry] = place[edges.target()[entry + shift]];
                shares.weight()[entry] = edges.weight()[entry + shift] / total;
            }
        }
        return shares;
    }
}
