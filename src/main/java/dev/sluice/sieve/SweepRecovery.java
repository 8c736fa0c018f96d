package dev.sluice.sieve;

import dev.sluice.graph.DisjointSets;
import dev.sluice.graph.Parallel;
import dev.sluice.graph.Partition;
import dev.sluice.solver.Budget;
import dev.sluice.solver.Dual;
import dev.sluice.solver.EdgeLoops;
import dev.sluice.solver.Moments;
import dev.sluice.solver.Problem;
import dev.sluice.solver.Sweeps;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The default recovery. It keeps every z_l in its ball and shrinks the imbalance by {@link Sweeps}, each cluster on its
 * own and only as far as its share of the allowed gap. The violations are the saturated edges of a cluster that fails.
 */
final class SweepRecovery implements Recovery {
    /** One edge that has yet to saturate hides a whole cut, so edges that are heading there count too. */
    private static final double LOOK_AHEAD = 100;

    private static final int FIRST_SWEEPS = 60;
    /** Aims a little below the allowed gap, which rounding would otherwise just miss. */
    private static final double MARGIN = 0.9;
    /** A cluster goes on while it would reach its target at this many times its present rate. */
    private static final double OPTIMISM = 3;

    private static final int WINDOW = 5;

    /** From this effort on, a float's rounding might be what holds a cluster back. */
    private static final int PRECISE_EFFORT = 8;

    private static final double FLOAT_TOLERANCE = 1e-9;

    private final boolean precise;

    SweepRecovery(double tolerance) {
        precise = tolerance < FLOAT_TOLERANCE;
    }

    @Override
    public Attempt recover(Problem problem, Partition clusters, Dual dual, double excess, int effort, Budget budget) {
        return new Run(problem, clusters, dual, excess, effort, budget);
    }

    private final class Run implements Attempt {
        private final Problem problem;
        private final Partition clusters;
        private final Dual dual;
        private final Budget budget;
        private final int effort;
        private final Moments moments;
        private final double sharePerNode;
        private final int[] pending;
        private final int[] sweepsTaken;
        private final long[] edgeVisits;
        private final boolean[] failed;

        Run(Problem problem, Partition clusters, Dual dual, double excess, int effort, Budget budget) {
            this.problem = problem;
            this.clusters = clusters;
            this.dual = dual;
            this.budget = budget;
            this.effort = effort;
            Parallel parallel = budget.parallel();
            moments = Moments.of(problem, clusters, dual.flow(), parallel);
            sharePerNode = sharePerNode(MARGIN * Math.max(moments.totalScatter() - excess, Double.MIN_NORMAL));
            pending = largestFirst();
            sweepsTaken = new int[pending.length];
            edgeVisits = new long[pending.length];
            failed = new boolean[pending.length];
            long remaining = Arrays.stream(pending).mapToLong(clusters::size).sum();
            int shared = 0;
            // A cluster that would keep one thread busy long after the others are done gets them all.
            while (shared < pending.length && clusters.size(pending[shared]) > 1.3 * remaining / parallel.threads()) {
                remaining -= clusters.size(pending[shared]);
                recoverCluster(shared++, parallel);
            }
            int first = shared;
            parallel.forEach(pending.length - first, i -> recoverCluster(first + i, Parallel.SERIAL));
            budget.spend(Arrays.stream(sweepsTaken).max().orElse(0));
        }

        /** The level at which Σ min(scatter, level · size) over the clusters is the allowed total. */
        private double sharePerNode(double allowed) {
            double level = allowed / problem.nodeCount();
            for (int pass = 0; pass < 4; pass++) {
                double left = allowed;
                int nodes = 0;
                for (int cluster = 0; cluster < clusters.count(); cluster++) {
                    if (moments.scatter()[cluster] <= level * clusters.size(cluster)) {
                        left -= moments.scatter()[cluster];
                    } else {
                        nodes += clusters.size(cluster);
                    }
                }
                level = nodes == 0 ? level : left / nodes;
            }
            return level;
        }

        private int[] largestFirst() {
            return IntStream.range(0, clusters.count())
                    .filter(cluster -> moments.scatter()[cluster] > sharePerNode * clusters.size(cluster))
                    .mapToLong(cluster -> (long) -clusters.size(cluster) << 32 | cluster)
                    .sorted()
                    .mapToInt(key -> (int) key)
                    .toArray();
        }

        private void recoverCluster(int task, Parallel parallel) {
            budget.workspace().use(sweeps -> recoverCluster(task, sweeps, parallel));
        }

        private void recoverCluster(int task, Sweeps sweeps, Parallel parallel) {
            int cluster = pending[task];
            double target = sharePerNode * clusters.size(cluster);
            sweeps.select(problem, clusters, cluster, parallel);
            sweeps.load(problem, dual, moments.means().row(cluster), target, precise || effort >= PRECISE_EFFORT);
            long limit = Math.min(budget.iterationsLeft(), (long) FIRST_SWEEPS << effort);
            int window = WINDOW << effort;
            double scatter = moments.scatter()[cluster];
            double earlier = scatter;
            int taken = 0;
            while (scatter > target && taken < limit) {
                sweeps.advance();
                scatter = sweeps.measure();
                if (++taken % window == 0) {
                    if (Math.log(scatter / target)
                            > OPTIMISM * Math.log(earlier / scatter) * (limit - taken) / window) {
                        break;
                    }
                    earlier = scatter;
                }
                if (taken % 8 == 0 && budget.outOfTime()) {
                    break;
                }
            }
            sweeps.store(problem, dual);
            sweepsTaken[task] = taken;
            edgeVisits[task] = (long) taken * sweeps.edgeCount();
            failed[task] = scatter > target;
        }

        @Override
        public double passes() {
            return Arrays.stream(edgeVisits).sum()
                    / (double) Math.max(1, problem.edges().count());
        }

        @Override
        public Partition withoutViolations() {
            int n = problem.nodeCount();
            DisjointSets sets = new DisjointSets(n);
            int[] keys = clusters.labels().clone();
            EdgeLoops loops = EdgeLoops.of(problem);
            budget.parallel().forEach(pending.length, task -> {
                if (failed[task]) {
                    int[] edges = problem.edges().within(clusters, pending[task]);
                    loops.joinUnsaturated(problem, edges, 0, edges.length, dual, LOOK_AHEAD, sets);
                    for (int p = clusters.start(pending[task]); p < clusters.start(pending[task] + 1); p++) {
                        keys[clusters.members()[p]] = clusters.count() + sets.find(clusters.members()[p]);
                    }
                }
            });
            return Partition.ofKeys(keys, clusters.count() + n);
        }
    }
}
