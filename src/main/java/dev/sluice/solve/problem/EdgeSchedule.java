package dev.sluice.solve.problem;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Parallel;

/**
 * An order of the edges in which threads can add to both ends of each without locks.
 *
 * <p>The nodes are cut into ranges. The edges within one range form a part, and the parts run at once. The edges
 * between ranges, few in a spatial order, form a last part that runs alone.
 *
 * @param bounds where each part begins in the order, and where the last one ends
 */
@SuppressWarnings("ArrayRecordComponent")
public record EdgeSchedule(int[] order, int[] bounds, Parallel parallel) {
    /** Coordinates that a part must hold to be worth a thread. */
    private static final int LEAST_PART = 16_384;

    /** Work on the edges {@code order[start]} to {@code order[end − 1]}, which may return a partial sum. */
    public interface Pass {
        double run(int[] order, int start, int end);
    }

    public static EdgeSchedule of(Problem problem, Parallel parallel) {
        return of(problem.edges().from(), problem.edges().to(), problem.dimension(), parallel);
    }

    /** For any list of edges whose higher ends, {@code from}, ascend. */
    public static EdgeSchedule of(int[] from, int[] to, int dimension, Parallel parallel) {
        int count = from.length;
        int parts = parts(count, dimension, parallel);
        int[] order = new int[count];
        int[] bounds = new int[parts + 2];
        IntList crossing = new IntList();
        int next = 0;
        for (int part = 0, edge = 0, lowestNode = 0; part < parts; part++) {
            int end = (int) ((long) count * (part + 1) / parts);
            while (end > 0 && end < count && from[end] == from[end - 1]) {
                end++;
            }
            for (; edge < end; edge++) {
                if (to[edge] >= lowestNode) {
                    order[next++] = edge;
                } else {
                    crossing.add(edge);
                }
            }
            lowestNode = edge < count ? from[edge] : lowestNode;
            bounds[part + 1] = next;
        }
        System.arraycopy(crossing.toArray(), 0, order, next, crossing.size());
        bounds[parts + 1] = count;
        return new EdgeSchedule(order, bounds, parallel);
    }

    /** Runs the pass over every edge and returns the total. */
    public double run(Pass pass) {
        int parts = bounds.length - 2;
        double sum = parts == 1
                ? pass.run(order, 0, bounds[1])
                : parallel.sum(parts, 1, (part, unused) -> pass.run(order, bounds[part], bounds[part + 1]));
        return bounds[parts] == order.length ? sum : sum + pass.run(order, bounds[parts], order.length);
    }

    public static int parts(int edges, int dimension, Parallel parallel) {
        return (int) Math.max(1, Math.min(parallel.threads(), (long) edges * dimension / LEAST_PART));
    }
}
