package dev.sluice.solve.dual;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Rows;
import java.lang.invoke.MethodHandles;

/** A {@link FixedWidth} template. */
final class FixedRouting implements TreeRouting.Loops {
    private static final int D = FixedWidth.of(MethodHandles.lookup());
    private static final Rows ROWS = Rows.forDimension(D);

    @Override
    public double slack(Problem problem, double[] z, int edge) {
        double radius = problem.radius(edge);
        Norm norm = problem.norm().dual();
        return radius * radius
                - (norm == Norm.L2 ? ROWS.dot(z, edge * D, z, edge * D) : Math.pow(norm.value(z, edge * D, D), 2));
    }

    @Override
    public double gather(TreeRouting routing, Problem problem, Dual dual, double[] centre) {
        reset(routing, problem, dual.flow(), centre);
        SlackTree tree = routing.tree;
        double[] load = routing.load;
        double[] row = new double[D];
        double scatter = 0;
        for (int p = 0; p < routing.count; p++) {
            int node = tree.order[p];
            int parent = tree.parent[node];
            if (parent >= 0 && !routing.full[node] && carries(routing, problem, dual.z(), node, row)) {
                ROWS.combine(1, load, node * D, 1, load, parent * D);
                routing.mass[parent] += routing.mass[node];
                continue;
            }
            if (parent >= 0) {
                ROWS.send(routing.handed, node * D, load, parent * D, node * D);
            }
            scatter += ROWS.dot(load, node * D, load, node * D) / routing.mass[node];
        }
        return scatter / 2;
    }

    private static void reset(TreeRouting routing, Problem problem, double[] flow, double[] centre) {
        double[] a = problem.points().values();
        for (int local = 0; local < routing.count; local++) {
            int node = routing.members[routing.first + local];
            double mass = problem.mass()[node];
            routing.mass[local] = mass;
            for (int k = 0; k < D; k++) {
                routing.load[local * D + k] = mass * (a[node * D + k] - centre[k]) - flow[node * D + k];
            }
        }
    }

    /** Sets what the node hands up, and returns whether that is all that it should. */
    private static boolean carries(TreeRouting routing, Problem problem, double[] z, int node, double[] row) {
        int edge = routing.tree.link[node];
        double sign = sign(routing, node);
        double mass = routing.mass[node];
        double[] handed = routing.handed;
        for (int k = 0; k < D; k++) {
            handed[node * D + k] = routing.load[node * D + k] - mass * routing.level[node * D + k];
            row[k] = sign * z[edge * D + k] + handed[node * D + k];
        }
        if (ROWS.project(problem.norm(), row, 0, problem.radius(edge)) == 1) {
            return true;
        }
        for (int k = 0; k < D; k++) {
            handed[node * D + k] = row[k] - sign * z[edge * D + k];
        }
        routing.full[node] = true;
        routing.fullCount++;
        return false;
    }

    @Override
    public void spread(TreeRouting routing) {
        for (int p = routing.count - 1; p >= 0; p--) {
            int node = routing.tree.order[p];
            int parent = routing.tree.parent[node];
            if (parent < 0 || routing.full[node]) {
                ROWS.combine(1 / routing.mass[node], routing.load, node * D, 0, routing.level, node * D);
            } else {
                ROWS.combine(1, routing.level, parent * D, 0, routing.level, node * D);
            }
        }
    }

    @Override
    public void apply(TreeRouting routing, Problem problem, Dual dual, double[] trail) {
        for (int node = 0; node < routing.count; node++) {
            int parent = routing.tree.parent[node];
            if (parent >= 0) {
                int at = routing.tree.link[node] * D;
                double sign = sign(routing, node);
                ROWS.combine(sign, routing.handed, node * D, 1, dual.z(), at);
                if (trail.length > 0) {
                    ROWS.combine(sign, routing.handed, node * D, 1, trail, at);
                }
                int from = routing.members[routing.first + node];
                int to = routing.members[routing.first + parent];
                ROWS.send(routing.handed, node * D, dual.flow(), from * D, to * D);
            }
        }
    }

    /** An edge points from its higher node, and a group's members ascend. */
    private static double sign(TreeRouting routing, int node) {
        return Integer.signum(node - routing.tree.parent[node]);
    }
}
