package dev.sluice.solve.sieve;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.dual.SlackFlow;
import dev.sluice.solve.dual.Sweeps;
import dev.sluice.solve.dual.Workspace;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;

/** Recovery within single clusters: by routing where the imbalance is small enough, and by sweeps and flows until it is. */
final class ClusterRecovery {
    /** A tree's links carry up to √(scatter · size). It is tried at once if that squared is below so many radii squared. */
    private static final double REACH = 30;
    /** After sweeps the imbalance is smooth, and adds up along a tree. */
    private static final double SMOOTH_REACH = 4;
    /** Routing that failed is tried again after as many sweeps as before it, and so many more. */
    private static final int RETRY_SWEEPS = 40;
    /** It is tried sooner if the scatter falls by as much as it missed by, and to this share at least. */
    private static final double RETRY_SHARE = 0.25;

    /** A sweep moves an imbalance by one hop, so clusters at least so many nodes wide gain from a {@link SlackFlow}. */
    private static final int WIDE = 60;

    /** A flow step costs about this many sweeps. After as many, flows are tried if sweeps would need more than the steps. */
    private static final int SWEEPS_PER_FLOW = 12;

    private static final int USUAL_FLOWS = 4;

    /** They spread what the projection after a flow step has left behind. */
    private static final int SETTLING_SWEEPS = 4;

    /** Flow steps go on until two in a row have each left more than this share of the scatter. */
    private static final double WEAK_FLOW = 0.6;

    private final Problem problem;
    private final Partition clusters;
    private final Dual dual;
    private final Moments moments;
    private final double[] trail;
    private final Budget budget;
    private final int effort;
    private final Sweeps.Precision precision;
    private final double radius;

    /** How one cluster fared. */
    record Result(boolean balanced, int sweeps, long edgeVisits) {}

    ClusterRecovery(
            Problem problem,
            Partition clusters,
            Dual dual,
            Moments moments,
            double[] trail,
            Budget budget,
            int effort,
            Sweeps.Precision precision) {
        this.problem = problem;
        this.clusters = clusters;
        this.dual = dual;
        this.moments = moments;
        this.trail = trail;
        this.budget = budget;
        this.effort = effort;
        this.precision = precision;
        radius = problem.typicalRadius();
    }

    /** Brings the cluster's scatter down to the target, if it can. */
    Result recover(int cluster, double target, Parallel parallel) {
        return budget.workspace().use(tools -> new Work(cluster, target, tools).run(parallel));
    }

    private final class Work {
        private final int cluster;
        private final double target;
        private final Workspace.Tools tools;
        private final double[] centre;
        private final double reach;
        private double scatter;
        /** The scatter below which routing is next worth trying. */
        private double routable;

        private double earlier;
        private int flows;
        private int routings;
        private int routedAfter;
        private int taken;

        Work(int cluster, double target, Workspace.Tools tools) {
            this.cluster = cluster;
            this.target = target;
            this.tools = tools;
            centre = moments.means().row(cluster);
            scatter = moments.scatter()[cluster];
            reach = radius * radius / clusters.size(cluster);
            routable = SMOOTH_REACH * reach;
        }

        Result run(Parallel parallel) {
            boolean balanced = (scatter <= REACH * reach && route()) || sweep(parallel);
            long swept =
                    (taken + (long) SWEEPS_PER_FLOW * flows) * tools.sweeps().edgeCount();
            return new Result(
                    balanced, taken, swept + (long) routings * problem.edges().ownedBy(clusters, cluster));
        }

        private boolean isWorthRouting() {
            boolean due = taken >= 2 * routedAfter + RETRY_SWEEPS && scatter <= REACH * reach;
            return scatter > target && (scatter <= routable || due);
        }

        private boolean route() {
            routedAfter = taken;
            routings++;
            double left = tools.routing().route(problem, clusters, cluster, dual, centre, target, radius, trail);
            routable = Math.min(routable, scatter * Math.min(RETRY_SHARE, target / left));
            return left <= target;
        }

        /** To be asked after every sweep. The first ones are no measure: they remove what is near. */
        private boolean isSlow() {
            if (taken % SWEEPS_PER_FLOW == SWEEPS_PER_FLOW / 2) {
                earlier = scatter;
            }
            return taken % SWEEPS_PER_FLOW == 0
                    && Math.log(scatter / target) > Math.max(0, 2 * USUAL_FLOWS * Math.log(earlier / scatter));
        }

        /** Leaves the sweeps loaded with what it has reached. */
        private void flow(Sweeps sweeps) {
            SlackFlow flow = new SlackFlow(problem, clusters, cluster);
            for (int weak = 0;
                    weak < 2
                            && scatter > target
                            && taken + SETTLING_SWEEPS <= budget.iterationsLeft()
                            && !budget.outOfTime(); ) {
                sweeps.store(problem, dual);
                flows++;
                if (!flow.step(dual, centre)) {
                    return;
                }
                sweeps.load(problem, dual, centre, target, precision);
                for (int sweep = 0; sweep < SETTLING_SWEEPS; sweep++) {
                    sweeps.advance();
                }
                taken += SETTLING_SWEEPS;
                double before = scatter;
                scatter = sweeps.measure();
                weak = scatter <= WEAK_FLOW * before ? 0 : weak + 1;
            }
        }

        private boolean sweep(Parallel parallel) {
            Sweeps sweeps = tools.sweeps();
            sweeps.select(problem, clusters, cluster, parallel);
            sweeps.load(problem, dual, centre, target, precision);
            SweepLimit patience = new SweepLimit(clusters.size(cluster), effort, scatter, target);
            boolean wide =
                    problem.norm() == Norm.L2 && Math.pow(clusters.size(cluster), 1.0 / problem.dimension()) >= WIDE;
            while (scatter > target && taken < budget.iterationsLeft()) {
                sweeps.advance();
                scatter = sweeps.measure();
                taken++;
                if (isWorthRouting()) {
                    sweeps.store(problem, dual);
                    if (route()) {
                        return true;
                    }
                }
                if (flows == 0 && wide && isSlow()) {
                    flow(sweeps);
                    patience = new SweepLimit(clusters.size(cluster), effort, scatter, target);
                } else if (!patience.lasts(taken, scatter) || budget.outOfTime()) {
                    break;
                }
            }
            sweeps.store(problem, dual);
            return scatter <= target;
        }
    }
}
