package dev.sluice.cluster;

import dev.sluice.compute.Parallel;
import dev.sluice.graph.Duplicates;
import dev.sluice.graph.Edges;
import dev.sluice.graph.GaussianWeights;
import dev.sluice.graph.Graph;
import dev.sluice.graph.RowChange;
import dev.sluice.graph.RowSet;
import dev.sluice.graph.RowSlots;
import dev.sluice.live.LiveSieve;
import dev.sluice.neighbors.GraphChange;
import dev.sluice.neighbors.GraphRule;
import dev.sluice.neighbors.LiveGraph;
import dev.sluice.neighbors.NeighborGraph;
import dev.sluice.neighbors.Spacing;
import dev.sluice.problem.Norm;
import dev.sluice.sieve.Method;
import dev.sluice.sieve.SolutionPath;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A data set's graph and the warm state on it. That is either compact, for any solve, or live, for small changes and solves
 * at the same λ. After an interrupted change or a time limit it is neither, and is built from the rows.
 */
final class WarmGraph {
    private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;
    private static final double MOSTLY_WEAK = 0.5;
    /** A graph may take so much longer than the time limit, since without it there is nothing to give. */
    private static final long GRACE_NANOS = 500_000_000;

    final FindMemory findMemory = new FindMemory();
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

    private WarmGraph(RowSlots rows, @Nullable GraphRule rule, Options options) {
        this.rows = rows;
        this.rule = rule;
        parallel = new Parallel(options.threads());
        norm = Norm.valueOf(options.norm().name());
    }

    private WarmGraph(Graph graph, @Nullable NeighborGraph neighbors, Options options, long began) {
        this(RowSlots.of(graph.rows()), neighbors == null ? null : neighbors.rule(), options);
        adopt(compact(graph, neighbors));
        graphNanos = System.nanoTime() - began;
    }

    static WarmGraph ofNeighbors(RowSet rows, Options options) {
        return ofNeighbors(RowSlots.of(rows), options, options.weights().equals(Optional.of(Options.Weights.ADAPTIVE)));
    }

    private static WarmGraph ofNeighbors(RowSlots rows, Options options, boolean adaptive) {
        WarmGraph model = new WarmGraph(
                rows, new GraphRule(options.neighbors(), options.phi(), options.connect(), adaptive), options);
        boolean unused = model.hasGraphWithin(options.limitNanos());
        return model;
    }

    /** Builds the graph if there is none, unless that takes past the time limit of which it has had so much. */
    boolean hasGraphWithin(long limitNanos) {
        if (compact == null && live == null && graphNanos <= limitNanos) {
            long began = System.nanoTime();
            try {
                build(new Parallel(parallel.threads(), limitNanos - graphNanos + GRACE_NANOS));
            } catch (Parallel.OutOfTime e) {
                return false;
            } finally {
                graphNanos += System.nanoTime() - began;
            }
        }
        return compact != null || live != null;
    }

    static WarmGraph ofEdges(RowSet rows, List<Edge> edges, Options options) {
        long began = System.nanoTime();
        for (Edge edge : edges) {
            int row = Math.max(edge.from(), edge.to());
            Options.require(row < rows.count(), "an edge's row must be below " + rows.count(), row);
        }
        Edges merged = Edges.merge(
                        rows.count(),
                        edges.stream().mapToInt(Edge::from).toArray(),
                        edges.stream().mapToInt(Edge::to).toArray(),
                        edges.stream().mapToDouble(Edge::weight).toArray())
                .edges();
        return new WarmGraph(Graph.of(rows, merged), null, options, began);
    }

    /** This model, or a new one if the graph or the norm is another. */
    WarmGraph reconfigured(Options before, Options after) {
        if (rule != null && !before.sameGraph(after) && !withPhi(before, rule).sameGraph(after)) {
            return ofNeighbors(
                    rows,
                    after,
                    after.weights().map(Options.Weights.ADAPTIVE::equals).orElse(rule.adaptive()));
        }
        if (before.threads() != after.threads()) {
            parallel = new Parallel(after.threads());
        }
        return before.norm() == after.norm()
                ? this
                : new WarmGraph(graph(), compact().neighbors, after, System.nanoTime() - graphNanos);
    }

    /** This model, or one on the same neighbours with the other kind of weights. */
    WarmGraph weighted(Options.Weights weights, Options options) {
        if (rule == null || rule.adaptive() == (weights == Options.Weights.ADAPTIVE)) {
            return this;
        }
        long began = System.nanoTime() - graphNanos;
        NeighborGraph other = Objects.requireNonNull(compact().neighbors).withOtherWeights(parallel);
        WarmGraph model = new WarmGraph(other.graph(), other, options, began);
        path().clusters().ifPresent(model.path()::startFrom);
        return model;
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
        Parallel.throwIfInterrupted();
        Input.checkSpread(change.pointsAfter(rows));
        long began = System.nanoTime() - graphNanos;
        int changed = change.points().count() + change.leaving();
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
        findMemory.rowsChanged(changed);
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

    /** The options really used, which give this same graph again. */
    Options resolve(Options options) {
        return rule == null
                ? options
                : withPhi(options, rule)
                        .withWeights(rule.adaptive() ? Options.Weights.ADAPTIVE : Options.Weights.GAUSSIAN)
                        .withNeighbors((int) Math.max(
                                1,
                                Math.min(rule.neighbors(), rows.uneven() == 0 ? rows.count() - 1 : rule.neighbors())));
    }

    List<String> warnings() {
        return warnings;
    }

    private static Options withPhi(Options options, GraphRule rule) {
        return rule.phi().isEmpty()
                ? options
                : options.withConnect(options.connect()).withPhi(rule.phi().getAsDouble());
    }

    private @Nullable LiveSieve thawFor(RowChange change) {
        NeighborGraph neighbors = Objects.requireNonNull(compact().neighbors);
        SolutionPath path = path();
        return path.solution()
                .filter(unused -> LiveGraph.suits(neighbors, change))
                .map(solution -> new LiveSieve(
                        neighbors, norm, path.state().orElseThrow().lambda(), solution, path.dual()))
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
