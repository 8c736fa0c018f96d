package dev.sluice.solve.sieve;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.linear.LaplacianFactor;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Problem;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The paper's Algorithm 3. It keeps every node balanced and shrinks the distance of u_I from the balls, by accelerated
 * projected gradient steps in the null space of B_Iγᵀ. The violations J are the edges still outside their balls.
 */
final class NullSpaceRecovery implements Recovery {
    private static final int FIRST_STEPS = 50;
    private static final int CHECK_EVERY = 5;

    @Override
    public Attempt recover(Problem problem, Partition clusters, Dual dual, double excess, int effort, Budget budget) {
        Effort run = new Effort(problem, clusters, dual, budget);
        run.algorithm3(run.moments.totalScatter() - excess, (long) FIRST_STEPS << effort, budget);
        return run;
    }

    private static final class Effort implements Attempt {
        private final Problem problem;
        private final Partition clusters;
        private final Dual dual;
        private final int d;
        private final Moments moments;
        /** The edges of I, by their number in the problem and as a graph of their own. */
        private final int[] inside;

        private final Edges edges;
        private final LaplacianFactor laplacian;
        /** What B_Iᵀu must equal. */
        private final double[] demand;

        private final double[] nodeValues;
        private double[] u;
        private int steps;

        Effort(Problem problem, Partition clusters, Dual dual, Budget budget) {
            this.problem = problem;
            this.clusters = clusters;
            this.dual = dual;
            d = problem.dimension();
            moments = Moments.of(problem, clusters, dual.flow(), budget.parallel());
            Edges all = problem.edges();
            int[] labels = clusters.labels();
            inside = IntStream.range(0, all.count())
                    .filter(edge -> labels[all.from()[edge]] == labels[all.to()[edge]])
                    .toArray();
            edges = Edges.merge(
                            all.nodeCount(),
                            Arrays.stream(inside).map(edge -> all.from()[edge]).toArray(),
                            Arrays.stream(inside).map(edge -> all.to()[edge]).toArray(),
                            new double[inside.length])
                    .edges();
            u = new double[inside.length * d];
            for (int edge = 0; edge < inside.length; edge++) {
                System.arraycopy(dual.z(), inside[edge] * d, u, edge * d, d);
            }
            nodeValues = problem.newNodeValues();
            demand = problem.newNodeValues();
            for (int i = 0; i < demand.length; i++) {
                double away = problem.points().values()[i] - moments.means().values()[labels[i / d] * d + i % d];
                demand[i] = problem.mass()[i / d] * away - dual.flow()[i];
            }
            send(1, u, demand);
            laplacian = groundedLaplacian();
        }

        /** B_IᵀB_I with one node α of each component tied to the ground, which acts on γ as B_IγᵀB_Iγ does. */
        private LaplacianFactor groundedLaplacian() {
            Partition components = edges.components(0);
            double[] ground = new double[problem.nodeCount()];
            for (int component = 0; component < components.count(); component++) {
                ground[components.members()[components.start(component)]] = 1;
            }
            LaplacianFactor factor = LaplacianFactor.required(edges, d, "null-space recovery");
            factor.factor(ground, edge -> 1);
            return factor;
        }

        /** Works on u = u₀ + d itself, and starts from the previous Z made balanced. */
        void algorithm3(double target, long limit, Budget budget) {
            balance(u);
            double[] ahead = u.clone();
            double t = 1;
            while (steps < limit
                    && !budget.exhausted()
                    && (steps % CHECK_EVERY != 0 || imbalanceOfFeasible() > target)) {
                // ∇h(u) = u − Π(u) and L = 1, so the gradient step lands on Π(u).
                projectOntoBalls(ahead);
                balance(ahead);
                double nextT = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
                double momentum = (t - 1) / nextT;
                double[] last = u;
                u = ahead;
                ahead = last;
                Vectors.combine(1 + momentum, u, -momentum, last, ahead);
                t = nextT;
                steps++;
                budget.spend(1);
            }
            store();
        }

        /** Projects onto u₀ + Null(B_Iγᵀ). */
        private void balance(double[] values) {
            imbalance(values);
            laplacian.solve(nodeValues, nodeValues);
            for (int edge = 0; edge < inside.length; edge++) {
                for (int k = 0; k < d; k++) {
                    values[edge * d + k] +=
                            nodeValues[edges.from()[edge] * d + k] - nodeValues[edges.to()[edge] * d + k];
                }
            }
        }

        private void imbalance(double[] values) {
            System.arraycopy(demand, 0, nodeValues, 0, demand.length);
            send(-1, values, nodeValues);
        }

        private void send(double sign, double[] values, double[] flow) {
            for (int edge = 0; edge < inside.length; edge++) {
                for (int k = 0; k < d; k++) {
                    flow[edges.from()[edge] * d + k] += sign * values[edge * d + k];
                    flow[edges.to()[edge] * d + k] -= sign * values[edge * d + k];
                }
            }
        }

        private void projectOntoBalls(double[] values) {
            for (int edge = 0; edge < inside.length; edge++) {
                problem.norm().project(values, edge * d, d, problem.radius(inside[edge]));
            }
        }

        /** The part of the duality gap that Π(u) would leave inside the clusters. */
        private double imbalanceOfFeasible() {
            double[] feasible = u.clone();
            projectOntoBalls(feasible);
            imbalance(feasible);
            double sum = 0;
            for (int i = 0; i < nodeValues.length; i++) {
                sum += nodeValues[i] * nodeValues[i] / problem.mass()[i / d];
            }
            return sum / 2;
        }

        private void store() {
            double[] change = u.clone();
            projectOntoBalls(change);
            for (int i = 0; i < change.length; i++) {
                int at = inside[i / d] * d + i % d;
                double value = change[i];
                change[i] -= dual.z()[at];
                dual.z()[at] = value;
            }
            send(1, change, dual.flow());
        }

        @Override
        public double passes() {
            return (double) steps * inside.length / Math.max(1, problem.edges().count());
        }

        @Override
        public Partition withoutViolations() {
            DisjointSets sets = new DisjointSets(clusters.labels().length);
            for (int edge = 0; edge < inside.length; edge++) {
                if (problem.norm().dual().value(u, edge * d, d) <= problem.radius(inside[edge])) {
                    sets.union(edges.from()[edge], edges.to()[edge]);
                }
            }
            return sets.toPartition();
        }
    }
}
