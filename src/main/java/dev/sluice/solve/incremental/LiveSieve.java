package dev.sluice.solve.incremental;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Labelling;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowChange;
import dev.sluice.core.graph.RowSlots;
import dev.sluice.neighbors.incremental.LiveGraph;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Solution;
import dev.sluice.solve.sieve.Doubts;
import dev.sluice.solve.sieve.Method;
import dev.sluice.solve.sieve.Round;
import dev.sluice.solve.sieve.SolutionPath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/**
 * The sieve at one λ on a graph that changes in place. A round solves the reduced problem around the change if the
 * centroids no longer fit, recovers the dual close to it, and then in the clusters that hold most of the gap. A cluster
 * that cannot be balanced is split, as in the sieve itself. What fuses is merged only at the end, so that a cut that is
 * nearly full stays with the reduced problem until then.
 */
public final class LiveSieve {
    /** Below this the running sums have too few digits. */
    private static final double LEAST_TOLERANCE = 1e-9;

    private static final int MOST_ROUNDS = 20;

    /** The shares of the allowed gap: the misfit that calls for the reduced problem, and the one that it leaves. */
    private static final double MOST_MISFIT = 0.5;

    private static final double LEFT_MISFIT = 0.15;

    /** After a reduced problem, borders are doubted as if the gap were at most this share of the allowed one. */
    private static final double DOUBTED = 0.1;

    private final LiveSolution live;
    private final LiveLabels labels;
    private final int[] scratch;

    /** A certified solution's F and F − D, and the work that it took. */
    public record Result(double objective, double gap, List<Round> rounds, double passes, long reducedNanos) {}

    /**
     * The clusters as they are.
     *
     * @param labels for each row, its row of the centroids
     * @param sizes the rows of each label, counted by their weight
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Clusters(Labelling labels, int[] sizes, Points centroids) {}

    /** Goes on from a solution of the graph at this λ. The dual's Z is taken over. */
    public LiveSieve(LiveGraph graph, Norm norm, double lambda, Solution start, Dual dual) {
        live = new LiveSolution(graph, norm, lambda, start, dual);
        labels = new LiveLabels(graph.rows(), node -> live.label[node]);
        scratch = new int[live.mass.length];
        Arrays.fill(scratch, -1);
    }

    public LiveGraph graph() {
        return live.graph;
    }

    public void apply(RowChange change) {
        live.graph.apply(change, live);
    }

    /** Whoever changes the graph in another way than by {@link #apply} tells this. */
    public LiveGraph.Listener listener() {
        return live;
    }

    /** A cluster's id may be given to another once it is empty. */
    public int clusterOf(int node) {
        return live.label[node];
    }

    public int[] members(int cluster) {
        return live.byId.get(cluster).members.toArray();
    }

    public double[] centroid(int cluster) {
        return live.byId.get(cluster).centroid.clone();
    }

    /** The nodes that have entered a cluster since this or {@link #clusters} was last called. Some may be gone. */
    public int[] takeEntered() {
        int[] entered = live.entered.toArray();
        live.entered.clear();
        return entered;
    }

    public Clusters clusters() {
        Points centroids = Points.zeros(live.clusters.size(), live.d);
        int[] labelOfKey = new int[live.byId.size()];
        Arrays.fill(labelOfKey, -1);
        int row = 0;
        for (Cluster cluster : live.clusters) {
            System.arraycopy(cluster.centroid, 0, centroids.values(), row * live.d, live.d);
            labelOfKey[cluster.id] = row++;
        }
        Labelling labelling = labels.next(live.entered, labelOfKey, row);
        RowSlots rows = live.graph.rows().now();
        int[] sizes = rows.uneven() == 0
                ? labelling.counts()
                : live.clusters.stream()
                        .mapToInt(cluster -> rows.sizeOf(cluster.mass))
                        .toArray();
        return new Clusters(labelling, sizes, centroids);
    }

    public boolean canSolve(double lambda, Method method) {
        return lambda == live.lambda
                && live.graph.isExact()
                && method.tolerance() >= LEAST_TOLERANCE
                && method.sieving() == Method.Sieving.ENHANCED
                && !method.nullSpaceRecovery();
    }

    /** For the sieve on the frozen graph to go on from. */
    public SolutionPath.State state() {
        return new SolutionPath.State(live.label, live.byId.size(), live.z, live.lambda);
    }

    /** Empty if local work does not reach the tolerance. An interrupt leaves a feasible state. */
    public Optional<Result> solve(Method method, Budget budget) {
        List<Round> rounds = new ArrayList<>();
        long reducedNanos = 0;
        LiveRecovery recovery = new LiveRecovery(live, scratch, method.tolerance(), budget);
        adoptEnclosedNodes();
        Set<Cluster> changed = new LinkedHashSet<>();
        Arrays.stream(live.disturbedNodes())
                .mapToObj(live::clusterOf)
                .filter(cluster -> cluster.members.size() == 1)
                .forEach(changed::add);
        boolean reviewed = false;
        Certificate now = Certificate.of(live);
        for (int round = 0; round < MOST_ROUNDS && !budget.exhausted(); round++) {
            double allowed = now.allowed(method.tolerance());
            if (!changed.isEmpty() || !(now.misfit() <= MOST_MISFIT * allowed)) {
                long began = System.nanoTime();
                double left = LEFT_MISFIT * allowed / (1 << (round / 3));
                changed.addAll(misfits(2 * left));
                rounds.add(new LocalReduction(live, changed)
                        .solve(reviewed ? method : method.leavingDoubts(), left, budget));
                now = Certificate.of(live);
                reducedNanos += System.nanoTime() - began;
            }
            changed = recovery.recover(now);
            now = Certificate.of(live);
            boolean met = changed.isEmpty() && now.gap() <= now.allowed(method.tolerance());
            if (met && !reviewed) {
                changed = inDoubt(
                        rounds.isEmpty() ? now.gap() : Math.min(now.gap(), DOUBTED * allowed), budget.parallel());
                reviewed = true;
            }
            if (met && changed.isEmpty()) {
                now = mergeFused() ? Certificate.of(live) : now;
                return Optional.of(result(now, rounds, recovery.passes(), reducedNanos));
            }
        }
        return Optional.empty();
    }

    /** Returns whether any clusters were. */
    private boolean mergeFused() {
        Set<Cluster> fused = new LinkedHashSet<>();
        live.borders.stream().filter(Border::isFused).forEach(border -> fused.add(border.first));
        for (Cluster cluster : fused) {
            List<Cluster> parts = cluster.fusedWith();
            Cluster host = Collections.max(parts, Comparator.comparingInt(part -> part.members.size()));
            parts.stream().filter(part -> !part.equals(host)).forEach(part -> live.move(part.members.toArray(), host));
        }
        return !fused.isEmpty();
    }

    /** A lone node whose edges all lead into one cluster, and are more than strong enough, needs no reduced problem to join it. */
    private void adoptEnclosedNodes() {
        for (int node : live.disturbedNodes()) {
            Cluster lone = live.clusterOf(node);
            List<Border> old = lone.members.size() > 1
                    ? List.of()
                    : lone.borders.values().stream()
                            .filter(border -> border.across(lone).members.size() > 1)
                            .toList();
            if (old.size() == 1) {
                Cluster host = old.get(0).across(lone);
                double[] away = live.graph.nodes().row(node);
                Vectors.add(-1, host.centroid, away);
                live.borders.refresh(old.get(0));
                if (2 * lone.mass * live.norm.dual().value(away, 0, live.d) <= live.lambda * old.get(0).weight) {
                    live.move(new int[] {node}, host);
                }
            }
        }
    }

    /** The clusters that the reduced problem should decide on, with those that may be several cut into their pieces. */
    private Set<Cluster> inDoubt(double gap, Parallel parallel) {
        Doubts doubts = new Doubts(gap, live.clusters.stream().mapToDouble(cluster -> cluster.mass));
        Set<Cluster> doubtful = new LinkedHashSet<>();
        ToDoubleFunction<Border> doubt = border ->
                doubts.ofBorder(border.first.mass, border.second.mass, border.squaredMargin(live.norm, live.lambda));
        if (live.borders.stream().mapToDouble(doubt).sum() > 1) {
            live.borders.stream()
                    .filter(border -> doubt.applyAsDouble(border) > 0)
                    .forEach(border -> doubtful.add(border.first));
        }
        // A fusion is reviewed once it has had as many disturbances as nodes, which keeps that work in step with the
        // changes.
        List<Cluster> due = live.clusters.stream()
                .filter(cluster -> cluster.unreviewed >= cluster.members.size())
                .toList();
        if (!due.isEmpty()) {
            Patch patch = new Patch(
                    live, due.stream().map(cluster -> cluster.members.toArray()).toList(), scratch, parallel);
            patch.loosePieces(doubts).ifPresent(pieces -> doubtful.addAll(patch.split(pieces)));
            due.forEach(cluster -> cluster.unreviewed = 0);
        }
        return doubtful;
    }

    /** The clusters with the most misfit, themselves or on their borders, until the others have at most so much. */
    private List<Cluster> misfits(double left) {
        double[] misfit = new double[live.byId.size()];
        live.clusters.forEach(cluster -> misfit[cluster.id] = cluster.tilt());
        live.borders.forEach(border -> misfit[border.first.id] += border.slack);
        return Largest.until(misfit, misfit, Arrays.stream(misfit).sum() - left)
                .mapToObj(live.byId::get)
                .toList();
    }

    private Result result(Certificate certificate, List<Round> rounds, double passes, long reducedNanos) {
        if (rounds.isEmpty()) {
            rounds.add(new Round(live.clusters.size(), live.borders.count(), live.borders.fusedEdges(), 0));
        }
        return new Result(certificate.objective(), certificate.gap(), rounds, passes, reducedNanos);
    }
}
