package dev.sluice.solve.problem;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Partition;
import java.lang.invoke.MethodHandles;

/** A {@link FixedWidth} template. */
final class FixedEdgeLoops implements EdgeLoops {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final Rows ROWS = Rows.forDimension(D);

    @Override
    public double project(Problem problem, int[] order, int start, int end, Dual dual) {
        int[] from = problem.edges().from();
        int[] to = problem.edges().to();
        for (int p = start; p < end; p++) {
            int edge = order[p];
            ROWS.project(problem.norm(), dual.z(), edge * D, problem.radius(edge));
            ROWS.send(dual.z(), edge * D, dual.flow(), from[edge] * D, to[edge] * D);
        }
        return 0;
    }

    @Override
    public double combine(
            Problem problem, int[] order, int start, int end, double a, double[] last, double b, Dual dual) {
        int[] from = problem.edges().from();
        int[] to = problem.edges().to();
        double[] z = dual.z();
        for (int p = start; p < end; p++) {
            int edge = order[p];
            int at = edge * D;
            ROWS.combine(a, last, at, b, z, at);
            ROWS.project(problem.norm(), z, at, problem.radius(edge));
            ROWS.send(z, at, dual.flow(), from[edge] * D, to[edge] * D);
        }
        return 0;
    }

    @Override
    public double ascend(Problem problem, int[] order, int start, int end, Multiplier step, double[] displacement) {
        int[] from = problem.edges().from();
        int[] to = problem.edges().to();
        double[] a = problem.points().values();
        double[] z = step.current.z();
        double[] next = step.next.z();
        double[] flow = step.next.flow();
        double sigma = step.sigma;
        double change = 0;
        for (int p = start; p < end; p++) {
            int edge = order[p];
            int at = edge * D;
            int i = from[edge] * D;
            int j = to[edge] * D;
            for (int k = 0; k < D; k++) {
                next[at + k] =
                        z[at + k] + sigma * ((a[i + k] - a[j + k]) + (displacement[i + k] - displacement[j + k]));
            }
            step.slope[edge] = ROWS.project(problem.norm(), next, at, problem.radius(edge));
            ROWS.send(next, at, flow, i, j);
            double squared = 0;
            for (int k = 0; k < D; k++) {
                squared += (next[at + k] - z[at + k]) * (next[at + k] - z[at + k]);
            }
            change += squared;
        }
        return change;
    }

    @Override
    public double curvature(
            Problem problem, int[] order, int start, int end, Multiplier step, double[] direction, double[] product) {
        int[] from = problem.edges().from();
        int[] to = problem.edges().to();
        double[] projected = step.next.z();
        double[] row = new double[D];
        double sigma = step.sigma;
        for (int p = start; p < end; p++) {
            int edge = order[p];
            int i = from[edge] * D;
            int j = to[edge] * D;
            for (int k = 0; k < D; k++) {
                row[k] = sigma * (direction[i + k] - direction[j + k]);
            }
            double slope = step.slope[edge];
            if (slope < 1) {
                applyJacobian(problem.norm(), row, projected, edge * D, problem.radius(edge), slope);
            }
            ROWS.send(row, 0, product, i, j);
        }
        return 0;
    }

    @Override
    public void penalty(
            Problem problem,
            int[] order,
            int start,
            int end,
            int[] labels,
            double[] centroids,
            double[] z,
            double[] sums) {
        int[] from = problem.edges().from();
        int[] to = problem.edges().to();
        double[] row = new double[D];
        double penalty = 0;
        double slack = 0;
        for (int p = start; p < end; p++) {
            int edge = order[p];
            int i = labels[from[edge]] * D;
            int j = labels[to[edge]] * D;
            if (i == j) {
                continue;
            }
            double along = 0;
            for (int k = 0; k < D; k++) {
                row[k] = centroids[i + k] - centroids[j + k];
                along += row[k] * z[edge * D + k];
            }
            Norm norm = problem.norm();
            double term = problem.radius(edge)
                    * (norm == Norm.L2 ? Math.sqrt(ROWS.dot(row, 0, row, 0)) : norm.value(row, 0, D));
            penalty += term;
            slack += Math.max(0, term - along);
        }
        sums[0] += penalty;
        sums[1] += slack;
    }

    @Override
    public double joinUnsaturated(
            Problem problem, int[] order, int start, int end, Dual dual, double sigma, DisjointSets sets) {
        int[] from = problem.edges().from();
        int[] to = problem.edges().to();
        double[] a = problem.points().values();
        double[] z = dual.z();
        double[] flow = dual.flow();
        double[] row = new double[D];
        Norm norm = problem.norm().dual();
        for (int p = start; p < end; p++) {
            int edge = order[p];
            double limit = Dual.SATURATED * problem.radius(edge);
            if (!isInside(norm, z, edge * D, limit)) {
                continue;
            }
            if (sigma > 0) {
                int i = from[edge] * D;
                int j = to[edge] * D;
                double lightI = 1 / problem.mass()[from[edge]];
                double lightJ = 1 / problem.mass()[to[edge]];
                for (int k = 0; k < D; k++) {
                    double apart = (a[i + k] - a[j + k]) - (lightI * flow[i + k] - lightJ * flow[j + k]);
                    row[k] = z[edge * D + k] + sigma * apart;
                }
                if (!isInside(norm, row, 0, limit)) {
                    continue;
                }
            }
            sets.union(from[edge], to[edge]);
        }
        return 0;
    }

    @Override
    public void joinWithSlack(
            Problem problem, Partition groups, int group, double[] z, double slack, DisjointSets sets) {
        int[] first = problem.edges().first();
        int[] to = problem.edges().to();
        Norm norm = problem.norm().dual();
        for (int member = groups.start(group); member < groups.start(group + 1); member++) {
            int node = groups.members()[member];
            int root = sets.find(node);
            for (int edge = first[node]; edge < first[node + 1]; edge++) {
                if (groups.labels()[to[edge]] == group
                        && sets.find(to[edge]) != root
                        && isInside(norm, z, edge * D, (1 - slack) * problem.radius(edge))) {
                    sets.union(node, to[edge]);
                    root = sets.find(node);
                }
            }
        }
    }

    private static boolean isInside(Norm norm, double[] v, int at, double radius) {
        return radius >= Norm.LEAST_RADIUS
                && (norm == Norm.L2 ? ROWS.dot(v, at, v, at) < radius * radius : norm.value(v, at, D) < radius);
    }

    private static void applyJacobian(
            Norm norm, double[] row, double[] projected, int at, double radius, double slope) {
        if (norm == Norm.L2) {
            Norm.L2.applyJacobian(row, projected, at, D, radius, slope);
        } else {
            norm.applyJacobian(row, projected, at, D, radius, slope);
        }
    }
}
