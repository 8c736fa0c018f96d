package dev.sluice.solve.sieve;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.dual.Sweeps;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.EdgeLoops;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Problem;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The default recovery. It keeps every z_l in its ball and shrinks the imbalance, in each cluster on its own and
 * only as far as its share of the allowed gap. The violations are the saturated edges of a cluster that fails.
 */
public final class SweepRecovery implements Recovery {
    /** One edge that has yet to saturate hides a whole cut, so edges that are heading there count too. */
    private static final double LOOK_AHEAD = 300;

    /** Aims a little below the allowed gap, which rounding would otherwise just miss. */
    private static final double MARGIN = 0.9;

    /** From this effort on, a float's rounding might be what holds a cluster back. */
    private static final int PRECISE_EFFORT = 8;

    private static final double FLOAT_TOLERANCE = 1e-9;

    private final boolean precise;
    private final double[] trail;

    /**
     * The trail is the Z that the next λ's is extrapolated from, besides this one, or else empty. Routed flows are added to
     * it too. They crowd on a few edges, and would saturate them if they were extrapolated.
     */
    public SweepRecovery(double tolerance, double[] trail) {
        this.trail = trail;
        precise = tolerance < FLOAT_TOLERANCE;
    }

    @Override
    public Attempt recover(Problem problem, Partition clusters, Dual dual, double excess, int effort, Budget budget) {
        return new Effort(problem, clusters, dual, excess, effort, budget);
    }

    private final class Effort implements Attempt {
        private final Problem problem;
        private final Partition clusters;
        private final Dual dual;
        private final Budget budget;
        private final Moments moments;
        private final double sharePerNode;
        private final int[] pending;
        private final ClusterRecovery.Result[] results;

        Effort(Problem problem, Partition clusters, Dual dual, double excess, int effort, Budget budget) {
            this.problem = problem;
            this.clusters = clusters;
            this.dual = dual;
            this.budget = budget;
            Parallel parallel = budget.parallel();
            moments = Moments.of(problem, clusters, dual.flow(), parallel);
            // After a rough reduced solve the gap is too large even without any scatter, and recovery is as rough.
            sharePerNode =
                    sharePerNode(MARGIN * Math.max(Math.abs(moments.totalScatter() - excess), Double.MIN_NORMAL));
            pending = largestFirst();
            results = new ClusterRecovery.Result[pending.length];
            ClusterRecovery recovery = new ClusterRecovery(
                    problem,
                    clusters,
                    dual,
                    moments,
                    trail,
                    budget,
                    effort,
                    precise || effort >= PRECISE_EFFORT ? Sweeps.Precision.DOUBLE : Sweeps.Precision.SINGLE);
            long remaining = Arrays.stream(pending).mapToLong(clusters::size).sum();
            int shared = 0;
            // A cluster that would keep one thread busy long after the others are done gets them all.
            while (shared < pending.length && clusters.size(pending[shared]) > 1.3 * remaining / parallel.threads()) {
                remaining -= clusters.size(pending[shared]);
                recoverCluster(recovery, shared++, parallel);
            }
            int first = shared;
            parallel.forEach(pending.length - first, i -> recoverCluster(recovery, first + i, Parallel.SERIAL));
            budget.spend(Arrays.stream(results)
                    .mapToInt(ClusterRecovery.Result::sweeps)
                    .max()
                    .orElse(0));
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

        private void recoverCluster(ClusterRecovery recovery, int task, Parallel parallel) {
            results[task] = recovery.recover(pending[task], sharePerNode * clusters.size(pending[task]), parallel);
        }

        @Override
        public double passes() {
            return Arrays.stream(results)
                            .mapToLong(ClusterRecovery.Result::edgeVisits)
                            .sum()
                    / (double) Math.max(1, problem.edges().count());
        }

        @Override
        public Partition withoutViolations() {
            int n = problem.nodeCount();
            DisjointSets sets = new DisjointSets(n);
            int[] keys = clusters.labels().clone();
            EdgeLoops loops = EdgeLoops.of(problem);
            budget.parallel().forEach(pending.length, task -> {
                if (!results[task].balanced()) {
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
