package dev.sluice.solve.incremental;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.compute.IntList;
import dev.sluice.neighbors.incremental.LiveEdges;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Rows;
import java.lang.invoke.MethodHandles;

/** A {@link FixedWidth} template. */
final class FixedFlows implements Flows {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final Rows ROWS = Rows.forDimension(D);
    private static final double INSIDE = 1 - 1e-12;
    /** More slack than this many loads is of no use, and could overflow a sum. */
    private static final double AMPLE = 1e6;

    @Override
    public int handOn(LiveSolution live, Route route, int from, int root, double[] centre, double[] load) {
        double[] z = live.z;
        double[] flow = live.flow;
        for (int rank = from; ; rank--) {
            int node = route.nodes[rank];
            if (node == Route.GONE) {
                continue;
            }
            ROWS.combine(1, live.points, node * D, 0, load, 0);
            ROWS.combine(-1, centre, 0, 1, load, 0);
            ROWS.combine(-1, flow, node * D, live.mass[node], load, 0);
            int end = route.ends[rank];
            if (rank == root || end == LiveEdges.NONE) {
                return rank;
            }
            double sign = LiveEdges.sign(end);
            double growth = ROWS.dot(load, 0, load, 0) + 2 * sign * ROWS.dot(z, end / 2 * D, load, 0);
            if (!(growth < (1 - KEPT) * free(z, end / 2, route.radii[rank]))) {
                return rank;
            }
            ROWS.combine(sign, load, 0, 1, z, end / 2 * D);
            ROWS.send(load, 0, flow, node * D, route.parents[rank] * D);
        }
    }

    @Override
    public double free(double[] z, int edge, double radius) {
        double free = INSIDE * radius * radius - ROWS.dot(z, edge * D, z, edge * D);
        return free > 0 && radius >= Norm.LEAST_RADIUS ? free : 0;
    }

    @Override
    public double slack(double[] z, int end, double radius, double[] load, double length, double kept) {
        double along = LiveEdges.sign(end) * ROWS.dot(z, end / 2 * D, load, 0) / length;
        double reach = (Math.sqrt(along * along + (1 - kept) * free(z, end / 2, radius)) - along) / length;
        // A z_l on its sphere that turns inward would otherwise end on the far side.
        double slack = along < 0 ? (1 - kept) * reach : reach;
        return slack > AMPLE ? AMPLE : slack > 0 ? slack : 0;
    }

    @Override
    public boolean takes(double[] z, int end, double radius, double[] unit, double amount, double kept) {
        double along = LiveEdges.sign(end) * ROWS.dot(z, end / 2 * D, unit, 0);
        return amount * (amount + 2 * along) < (1 - kept) * free(z, end / 2, radius);
    }

    @Override
    public void relax(LiveSolution live, IntList edges, int sweeps) {
        double[] z = live.z;
        double[] flow = live.flow;
        double[] step = new double[D];
        for (int sweep = 0; sweep < sweeps; sweep++) {
            for (int at = 0; at < edges.size(); at++) {
                int edge = edges.get(at);
                int from = live.edges.from(edge);
                int to = live.edges.to(edge);
                double share = live.mass[to] / (live.mass[from] + live.mass[to]);
                double mass = share * live.mass[from];
                for (int k = 0; k < D; k++) {
                    step[k] = z[edge * D + k]
                            + mass * (live.points[from * D + k] - live.points[to * D + k])
                            - share * flow[from * D + k]
                            + (1 - share) * flow[to * D + k];
                }
                double unused = ROWS.project(Norm.L2, step, 0, live.radius(edge));
                for (int k = 0; k < D; k++) {
                    double next = step[k];
                    flow[from * D + k] += next - z[edge * D + k];
                    flow[to * D + k] -= next - z[edge * D + k];
                    z[edge * D + k] = next;
                }
            }
        }
    }

    @Override
    public void add(double times, double[] load, double[] rows, int row) {
        ROWS.combine(times, load, 0, 1, rows, row * D);
    }

    @Override
    public double sum(
            double sign, double mass, double[] points, double[] flow, int node, double[] origin, double[] sum) {
        double squared = 0;
        for (int k = 0; k < D; k++) {
            double value = mass * (points[node * D + k] - origin[k]) - (flow.length == 0 ? 0 : flow[node * D + k]);
            sum[k] += sign * value;
            squared += value * value;
        }
        return squared;
    }
}
