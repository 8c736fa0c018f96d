package dev.sluice.solve.sieve;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Partition;
import dev.sluice.neighbors.exact.GraphChange;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.dual.Presolve;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.DualityGap;
import dev.sluice.solve.problem.EdgeLoops;
import dev.sluice.solve.problem.EdgeSchedule;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The paper's Algorithm 4: each solve starts from the last one, whose fused edges are I⁰. The duals are carried as well,
 * to any other λ and across changes of the data. A solve that is cancelled leaves clusters, but no dual.
 */
public final class SolutionPath {
    /** Below this share of the last λ, so much splits that a fresh dual finds the cuts sooner. */
    private static final double FAR_BELOW = 0.6;
    /** How many times the last step in λ a straight line is trusted for. */
    private static final double LONGEST_REACH = 2.5;
    /** Below this many times the typical edge's own λ, too little fuses for a cold sieve to gain anything. */
    private static final double FEW_FUSE = 2;
    /** Far above the last λ little is saturated, and flows no longer grow with λ. */
    private static final double LARGEST_RESCALING = 4;
    /** Less than recovery looks ahead: a rough dual is noisy, and would shatter the clusters. */
    private static final double LOOK_AHEAD = 30;
    /** With fewer nodes to a cluster than this, sweeping the full graph first makes the reduced problem cheaper. */
    private static final double SMALL_CLUSTERS = 12;

    /** A Z that takes more of the heap than this is rescaled in place, where a second one would be extrapolated. */
    private static final double MOST_OF_HEAP = 0.1;

    private final Norm norm;
    private final Graph graph;
    private @Nullable EdgeSchedule schedule;
    private @Nullable Partition clusters;
    /** Whether I⁰ was scouted for the very λ that comes next, so that no first dual need predict it. */
    private boolean scouted;

    /** Whether nothing fused in the last step, so that Z goes on along its line for longer. */
    private boolean steady;

    /** Whether the last solve was certified and had its doubts settled. */
    private boolean settled;

    private @Nullable Dual last;
    private @Nullable Solution solution;
    private double lastLambda = Double.NaN;
    /** The Z before the last one, or just a spare buffer if its λ is not a number. */
    private double[] older = {};

    private double olderLambda = Double.NaN;

    public SolutionPath(Graph graph, Norm norm) {
        this.graph = graph;
        this.norm = norm;
    }

    public Problem problem(double lambda) {
        return new Problem(graph.nodes(), graph.mass(), graph.edges(), norm, lambda, 0);
    }

    /** Algorithm 4's step for one λ. */
    public Outcome algorithm4(double lambda, Method method, Budget budget) {
        long began = System.nanoTime();
        Problem problem = problem(lambda);
        EdgeSchedule edges = schedule(budget.parallel());
        boolean sieved = method.sieving() != Method.Sieving.NONE;
        Partition fused = clusters;
        AdaptiveSieve.Origin origin = originFor(lambda);
        Dual dual = last;
        last = null;
        solution = null;
        if (dual == null || (sieved && lambda < FAR_BELOW * lastLambda)) {
            boolean sameScale = dual == null && fused != null;
            olderLambda = Double.NaN;
            older = new double[0];
            dual = new Dual(
                    new double[withSpare(graph.edges().count() * problem.dimension())], problem.newNodeValues());
            if (sieved && lambda < FEW_FUSE * problem.typicalLambda()) {
                fused = null;
            } else if (sieved && !(scouted && sameScale && !isFine(Objects.requireNonNull(fused)))) {
                Partition predicted = sweep(problem, dual, true, budget);
                fused = fused == null || (sameScale && isFine(fused)) ? predicted : fused.intersect(predicted);
            }
        } else if (lambda > lastLambda && fused != null && !graph.edges().isCutBy(fused)) {
            // All that can fuse has, and the dual that showed it still does.
            olderLambda = Double.NaN;
        } else {
            dual = lambda == lastLambda ? dual : predict(problem, dual, edges);
            if (sieved && fused != null && isFine(fused) && AdaptiveSieve.worthReducing(fused)) {
                fused = sweep(problem, dual, false, budget);
            }
        }
        double[] trail = Double.isNaN(olderLambda) ? new double[0] : older;
        Outcome outcome =
                new AdaptiveSieve(problem, dual, trail, method, budget).solve(fused, origin, System.nanoTime() - began);
        scouted = false;
        steady = clusters != null
                && clusters.count() == outcome.solution().clusters().count();
        solution = outcome.solution();
        clusters = solution.clusters();
        settled = method.settlesDoubts() && solution.meets(method.tolerance()) && !budget.exhausted();
        last = Double.isFinite(outcome.solution().gap()) ? dual : null;
        lastLambda = lambda;
        return outcome;
    }

    public boolean isWarm() {
        return clusters != null;
    }

    /** The last solution's clusters. */
    public Optional<Partition> clusters() {
        return Optional.ofNullable(clusters);
    }

    /** The last solution, if its {@link #dual} is still there. */
    public Optional<Solution> solution() {
        return Optional.ofNullable(last == null ? null : solution);
    }

    /** Takes I⁰ from a solution found elsewhere. */
    public void startFrom(Partition known) {
        solution = null;
        clusters = known;
    }

    /** As {@link #startFrom}, for a λ so far from the last that its dual is no help. */
    public void restartFrom(Partition known) {
        clusters = known;
        last = null;
        scouted = true;
    }

    /**
     * Where a path stands.
     *
     * @param labels each node's cluster, below {@code bound}
     * @param z the last dual, or null if there is none
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record State(int[] labels, int bound, double @Nullable [] z, double lambda) {}

    /** Empty if nothing has been solved. The arrays are the path's own. */
    public Optional<State> state() {
        return clusters()
                .map(known -> new State(known.labels(), known.count(), last == null ? null : last.z(), lastLambda));
    }

    /** Goes on from a state on the graph before the change. Surviving nodes keep their clusters and surviving edges their z_l. */
    public void resume(State before, GraphChange change, Parallel parallel) {
        int[] previousNode = change.previousNode();
        int[] keys = new int[previousNode.length];
        int added = 0;
        for (int node = 0; node < keys.length; node++) {
            keys[node] = previousNode[node] < 0 ? before.bound + added++ : before.labels[previousNode[node]];
        }
        if (added <= keys.length / 2) {
            lastLambda = before.lambda;
            last = before.z == null ? null : carry(before.z, change, parallel);
            clusters = Partition.ofKeys(keys, before.bound + added);
        }
    }

    /** The dual of the last solve. */
    public Dual dual() {
        return Objects.requireNonNull(last);
    }

    private AdaptiveSieve.Origin originFor(double lambda) {
        if (settled && solution().isPresent() && lambda > lastLambda) {
            return AdaptiveSieve.Origin.BELOW;
        }
        return isWarm() ? AdaptiveSieve.Origin.WARM : AdaptiveSieve.Origin.COLD;
    }

    private boolean isFine(Partition partition) {
        return partition.count() > graph.nodes().count() / SMALL_CLUSTERS;
    }

    private EdgeSchedule schedule(Parallel parallel) {
        if (schedule == null || schedule.parallel() != parallel) {
            schedule = EdgeSchedule.of(problem(0), parallel);
        }
        return schedule;
    }

    private Partition sweep(Problem problem, Dual dual, boolean fromZero, Budget budget) {
        return budget.workspace().use(tools -> {
            Presolve presolve = new Presolve(problem, dual, tools.sweeps(), budget);
            if (fromZero) {
                presolve.fromZero();
            } else {
                presolve.fromGuess();
            }
            return DualityGap.unsaturated(problem, dual, LOOK_AHEAD, schedule(budget.parallel()));
        });
    }

    /** Extends the line through the last two duals, or failing that rescales the last one. */
    private Dual predict(Problem problem, Dual from, EdgeSchedule edges) {
        double lambda = problem.lambda();
        double reach = (lambda - lastLambda) / (lastLambda - olderLambda);
        boolean linear = Math.abs(reach) <= LONGEST_REACH * (steady ? LONGEST_REACH : 1);
        double a = linear ? 1 + reach : lastLambda > 0 ? Math.min(lambda / lastLambda, LARGEST_RESCALING) : 0;
        double b = linear ? -reach : 0;
        boolean inPlace = Dual.shareOfHeap(problem) > MOST_OF_HEAP;
        Dual next = new Dual(inPlace ? from.z() : spare(), from.flow());
        Arrays.fill(next.flow(), 0);
        EdgeLoops loops = EdgeLoops.of(problem);
        edges.run((order, start, end) -> loops.combine(problem, order, start, end, a, from.z(), b, next));
        older = inPlace ? older : from.z();
        olderLambda = inPlace ? Double.NaN : lastLambda;
        return next;
    }

    private Dual carry(double[] from, GraphChange change, Parallel parallel) {
        Problem problem = problem(lastLambda);
        Edges edges = graph.edges();
        int d = problem.dimension();
        int[] previousEdge = change.previousEdge();
        int[] previousNode = change.previousNode();
        double[] z = spare();
        parallel.ranges(edges.count(), 8192, (start, end) -> {
            for (int edge = start, next; edge < end; edge = next) {
                next = edge + 1;
                if (previousEdge[edge] < 0) {
                    Arrays.fill(z, edge * d, next * d, 0);
                    continue;
                }
                while (next < end && previousEdge[next] == previousEdge[next - 1] + 1) {
                    next++;
                }
                System.arraycopy(from, previousEdge[edge] * d, z, edge * d, (next - edge) * d);
            }
            for (int edge = start; edge < end; edge++) {
                if (previousEdge[edge] >= 0 && previousNode[edges.from()[edge]] < previousNode[edges.to()[edge]]) {
                    for (int at = edge * d; at < edge * d + d; at++) {
                        z[at] = -z[at];
                    }
                }
            }
        });
        older = new double[0];
        Dual carried = new Dual(z, problem.newNodeValues());
        carried.project(problem, schedule(parallel));
        return carried;
    }

    private double[] spare() {
        int needed = graph.edges().count() * graph.nodes().dimension();
        if (older.length < needed || older.length > 2L * needed) {
            older = new double[withSpare(needed)];
        }
        return older;
    }

    private static int withSpare(int length) {
        return (int) Math.min(Integer.MAX_VALUE - 8, length + Math.min(length / 16L, 1 << 20));
    }
}
