package dev.sluice.groups.engine;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Duplicates;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.GaussianWeights;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.RowChange;
import dev.sluice.core.graph.RowSet;
import dev.sluice.core.graph.RowSlots;
import dev.sluice.groups.select.Scout;
import dev.sluice.neighbors.exact.GraphChange;
import dev.sluice.neighbors.exact.GraphRule;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.neighbors.exact.Spacing;
import dev.sluice.neighbors.incremental.LiveGraph;
import dev.sluice.solve.incremental.LiveSieve;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.sieve.Method;
import dev.sluice.solve.sieve.SolutionPath;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A data set's graph and the warm state on it. That is either compact, for any solve, or live, for small changes and solves
 * at the same λ. After an interrupted change or a time limit it is neither, and is built from the rows.
 */
final class WarmGraph {
    private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;
    private static final double MOSTLY_WEAK = 0.5;
    /** The scouted path of the data as it is, so that asking for another count need not walk it again. */
    Scout.@Nullable Walk walk;

    /** Null for the user's own edges. */
    private @Nullable GraphRule rule;

    private final Norm norm;
    private Parallel parallel;
    private RowSlots rows;
    private @Nullable Compact compact;
    private @Nullable LiveSieve live;
    private List<String> warnings = List.of();
    private long graphNanos;

    private record Compact(Graph graph, @Nullable NeighborGraph neighbors, SolutionPath path) {}

    private WarmGraph(RowSlots rows, @Nullable GraphRule rule, Recipe recipe) {
        this.rows = rows;
        this.rule = rule;
        parallel = new Parallel(recipe.threads());
        norm = recipe.norm();
    }

    private WarmGraph(Graph graph, @Nullable NeighborGraph neighbors, Recipe recipe, long began) {
        this(RowSlots.of(graph.rows()), neighbors == null ? null : neighbors.rule(), recipe);
        adopt(compact(graph, neighbors));
        graphNanos = System.nanoTime() - began;
    }

    /** Its graph is built when it is first needed. */
    static WarmGraph ofNeighbors(RowSlots rows, Recipe recipe, boolean otherwiseAdaptive) {
        return new WarmGraph(rows, recipe.rule(otherwiseAdaptive), recipe);
    }

    /** On a graph that has been built since the given time. */
    static WarmGraph of(NeighborGraph built, Recipe recipe, long began) {
        return new WarmGraph(built.graph(), built, recipe, began);
    }

    /** Builds the graph if there is none, unless that takes past the time limit of which it has had so much. */
    boolean hasGraphWithin(long limitNanos) {
        if (compact == null && live == null && graphNanos <= limitNanos) {
            long began = System.nanoTime();
            try {
                build(new Parallel(parallel.threads(), limitNanos - graphNanos + Engine.GRACE_NANOS));
            } catch (Parallel.OutOfTime e) {
                return false;
            } finally {
                graphNanos += System.nanoTime() - began;
            }
        }
        return compact != null || live != null;
    }

    static WarmGraph ofEdges(RowSet rows, Edges edges, Recipe recipe) {
        return new WarmGraph(Graph.of(rows, edges), null, recipe, System.nanoTime());
    }

    /** This model, or a new one if the graph or the norm is another. */
    WarmGraph reconfigured(Recipe before, Recipe after) {
        if (rule != null && !before.sameGraph(after) && !rule.sameNeighbors(after.rule(false))) {
            return ofNeighbors(rows, after, rule.adaptive());
        }
        if (before.threads() != after.threads()) {
            parallel = new Parallel(after.threads());
        }
        return before.norm() == after.norm()
                ? this
                : new WarmGraph(graph(), compact().neighbors, after, System.nanoTime() - graphNanos);
    }

    /** This model, or one on the same neighbours with the other kind of weights. */
    WarmGraph weighted(boolean adaptive, Recipe recipe) {
        if (rule == null || rule.adaptive() == adaptive) {
            return this;
        }
        long began = System.nanoTime() - graphNanos;
        NeighborGraph other = Objects.requireNonNull(compact().neighbors).withOtherWeights(parallel);
        WarmGraph model = new WarmGraph(other.graph(), other, recipe, began);
        path().clusters().ifPresent(model.path()::startFrom);
        return model;
    }

    /** A model of this graph with other weights, which cannot follow changes. It takes over the time that the graph has taken. */
    WarmGraph reweighted(Edges.Factor factor, Recipe recipe) {
        Graph graph = graph();
        Edges edges = graph.edges();
        Edges scaled =
                edges.withWeights(edge -> edges.weight()[edge] * factor.between(edges.from()[edge], edges.to()[edge]));
        return new WarmGraph(
                new Graph(graph.rows(), graph.mass(), scaled), null, recipe, System.nanoTime() - takeGraphNanos());
    }

    /** Warm-starts the next solve from each row's group. */
    void startFrom(int[] groupOfRow) {
        int[] groupOfNode = new int[graph().nodes().count()];
        IntStream.range(0, groupOfRow.length).forEach(row -> groupOfNode[graph().nodeOfRow()[row]] = groupOfRow[row]);
        path().startFrom(partitionOf(groupOfNode));
    }

    /** A node of a negative group stands alone. */
    static Partition partitionOf(int[] groupOfNode) {
        int bound = 1 + Arrays.stream(groupOfNode).max().orElse(0);
        int[] keys = new int[groupOfNode.length];
        Arrays.setAll(keys, node -> groupOfNode[node] < 0 ? Math.max(0, bound) + node : groupOfNode[node]);
        return Partition.ofKeys(keys, Math.max(0, bound) + keys.length);
    }

    /** How dense the data is about each node. */
    Spacing spacing() {
        NeighborGraph neighbors = compact().neighbors;
        return neighbors != null ? neighbors.spacing() : NeighborGraph.spacingOf(graph(), parallel);
    }

    /** Either makes the whole change or, if it throws, none of it. */
    void change(RowChange change) {
        if (rule == null) {
            throw new IllegalStateException("points with your own edges cannot be updated: make a new Clusterer");
        }

        long began = System.nanoTime() - graphNanos;

        LiveSieve sieve = live != null && live.graph().canTake(change) ? live : thawFor(change);
        if (sieve == null) {
            follow(Objects.requireNonNull(compact().neighbors).rebuilt(change, parallel), path().state());
        } else {
            compact = null;
            live = null;
            sieve.apply(change);
            live = sieve;
            rows = sieve.graph().rows().now();
        }
        walk = null;
        graphNanos = System.nanoTime() - began;
    }

    /** The live sieve, if it can solve this. */
    Optional<LiveSieve> liveFor(double lambda, Method method) {
        return Optional.ofNullable(live).filter(sieve -> sieve.canSolve(lambda, method));
    }

    RowSlots rows() {
        return rows;
    }

    Graph graph() {
        return compact().graph;
    }

    SolutionPath path() {
        return compact().path;
    }

    boolean isWarm() {
        return live != null || (compact != null && compact.path.isWarm());
    }

    Parallel parallel() {
        return parallel;
    }

    long graphNanos() {
        return graphNanos;
    }

    long takeGraphNanos() {
        long taken = graphNanos;
        graphNanos = 0;
        return taken;
    }

    /** What gives this same graph again, or null for the user's own edges. */
    @Nullable
    GraphRule ruleUsed() {
        return rule == null
                ? null
                : new GraphRule(
                        Math.max(
                                1,
                                rows.uneven() == 0 ? Math.min(rule.neighbors(), rows.count() - 1) : rule.neighbors()),
                        rule.phi(),
                        rule.connect(),
                        rule.adaptive());
    }

    /** Null for the user's own edges. */
    @Nullable
    NeighborGraph neighbors() {
        return compact().neighbors;
    }

    List<String> warnings() {
        return warnings;
    }

    private @Nullable LiveSieve thawFor(RowChange change) {
        NeighborGraph neighbors = Objects.requireNonNull(compact().neighbors);
        SolutionPath path = path();
        return path.solution()
                .filter(unused -> LiveGraph.suits(neighbors, change))
                .map(solution -> new LiveSieve(
                        new LiveGraph(neighbors),
                        norm,
                        path.state().orElseThrow().lambda(),
                        solution,
                        path.dual()))
                .orElse(null);
    }

    private Compact compact() {
        if (compact == null) {
            long began = System.nanoTime();
            if (live != null) {
                follow(live.graph().frozen(parallel), Optional.of(live.state()));
            } else {
                build(parallel);
            }
            graphNanos += System.nanoTime() - began;
        }
        return Objects.requireNonNull(compact);
    }

    private void build(Parallel threads) {
        Activity.begin("finding neighbours", 0);
        RowSet flat = rows.flat();
        // Every node has at least half as many edges as neighbours, unless many rows are the same.
        long least = (long) rows.count() * Math.min(Objects.requireNonNull(rule).neighbors(), rows.count() - 1) / 2;
        if (least * rows.nodes().dimension() > LONGEST_ARRAY) {
            checkSize(
                    least * Duplicates.group(flat.points()).count() / rows.count(),
                    rows.nodes().dimension());
        }
        NeighborGraph built = NeighborGraph.build(flat.points(), flat.weights(), Objects.requireNonNull(rule), threads);
        adopt(compact(built.graph(), built));
        rule = built.rule();
    }

    private void follow(GraphChange change, Optional<SolutionPath.State> state) {
        Compact next = compact(change.graph().graph(), change.graph());
        state.ifPresent(before -> next.path.resume(before, change, parallel));
        adopt(next);
    }

    private Compact compact(Graph graph, @Nullable NeighborGraph neighbors) {
        checkSize(graph.edges().count(), graph.nodes().dimension());
        return new Compact(graph, neighbors, new SolutionPath(graph, norm));
    }

    private void adopt(Compact next) {
        compact = next;
        live = null;
        rows = RowSlots.of(next.graph.rows());
        warnings = next.neighbors == null ? List.of() : weakWeights(next.neighbors);
    }

    private static List<String> weakWeights(NeighborGraph built) {
        double share = built.weakShare();
        if (share < MOSTLY_WEAK) {
            return List.of();
        }
        double suited = GaussianWeights.automaticPhi(built.graph().nodes());
        return List.of(String.format(
                Locale.ROOT,
                "phi = %.3g makes %.0f%% of the weights nearly 0: the data's scale is about %.3g, which suits phi = %.3g",
                built.rule().phi().orElseThrow(),
                100 * share,
                Math.sqrt(0.5 / suited),
                suited));
    }

    /** The dual is one array, with a row for each edge. */
    private static void checkSize(long edges, int dimension) {
        if (edges * dimension > LONGEST_ARRAY) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "%,d edges of %,d coordinates are more than the %,d numbers that a solve can hold; use fewer points, columns or neighbours",
                    edges,
                    dimension,
                    LONGEST_ARRAY));
        }
    }
}
