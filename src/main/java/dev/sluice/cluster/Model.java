package dev.sluice.cluster;

import dev.sluice.graph.Edges;
import dev.sluice.graph.Graph;
import dev.sluice.graph.GraphChange;
import dev.sluice.graph.Kernel;
import dev.sluice.graph.NeighborGraph;
import dev.sluice.graph.Parallel;
import dev.sluice.graph.Points;
import dev.sluice.graph.Spacing;
import dev.sluice.sieve.SolutionPath;
import dev.sluice.solver.Norm;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A data set's graph and the warm state on it. */
final class Model {
    private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;
    private static final double MOSTLY_WEAK = 0.5;

    /** Rows added and removed since {@link #lastFound} was searched for. */
    long changedRows;

    FindSearch.@Nullable Found lastFound;

    private Graph graph;
    private @Nullable NeighborGraph neighbors;
    private SolutionPath path;
    private Parallel parallel;
    private long graphNanos;
    private @Nullable List<String> warnings;

    private Model(Graph graph, @Nullable NeighborGraph neighbors, Options options, Parallel parallel, long began) {
        this.graph = graph;
        this.neighbors = neighbors;
        this.parallel = parallel;
        checkSize(graph.edges().count(), graph.nodes().dimension());
        path = newPath(graph, options);
        graphNanos = System.nanoTime() - began;
    }

    static Model ofNeighbors(Points rows, Options options) {
        return ofNeighbors(rows, options, options.weights().equals(Optional.of(Options.Weights.ADAPTIVE)));
    }

    private static Model ofNeighbors(Points rows, Options options, boolean adaptive) {
        long began = System.nanoTime();
        Parallel parallel = new Parallel(options.threads());
        NeighborGraph built =
                NeighborGraph.build(rows, options.neighbors(), options.phi(), options.connect(), adaptive, parallel);
        return new Model(built.graph(), built, options, parallel, began);
    }

    static Model ofEdges(Points rows, List<Edge> edges, Options options) {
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
        return new Model(Graph.of(rows, merged), null, options, new Parallel(options.threads()), began);
    }

    /** This model, or a new one if the graph must be built again. */
    Model reconfigured(Options before, Options after) {
        if (neighbors != null
                && !before.sameGraph(after)
                && !before.withConnect(before.connect())
                        .withPhi(neighbors.phi())
                        .sameGraph(after)) {
            return ofNeighbors(
                    graph.nodes().select(graph.nodeOfRow()),
                    after,
                    after.weights().map(Options.Weights.ADAPTIVE::equals).orElse(neighbors.isAdaptive()));
        }
        if (before.norm() != after.norm()) {
            path = newPath(graph, after);
        }
        if (before.threads() != after.threads()) {
            parallel = new Parallel(after.threads());
        }
        return this;
    }

    /** This model, or one on the same neighbours with the other kind of weights. */
    Model weighted(Options.Weights weights, Options options) {
        if (neighbors == null || neighbors.isAdaptive() == (weights == Options.Weights.ADAPTIVE)) {
            return this;
        }
        long began = System.nanoTime() - graphNanos;
        NeighborGraph other = neighbors.withOtherWeights(parallel);
        Model model = new Model(other.graph(), other, options, parallel, began);
        path.clusters().ifPresent(model.path::startFrom);
        return model;
    }

    /** How dense the data is about each node. */
    Spacing spacing() {
        return neighbors != null ? neighbors.spacing() : NeighborGraph.spacingOf(graph, parallel);
    }

    void update(int[] previousRow, Points added) {
        if (neighbors == null) {
            throw new IllegalStateException("points with your own edges cannot be updated: make a new Clusterer");
        }
        long began = System.nanoTime();
        int rowsBefore = graph.nodeOfRow().length;
        GraphChange change = neighbors.update(previousRow, added, parallel);
        checkSize(change.graph().graph().edges().count(), added.dimension());
        neighbors = change.graph();
        graph = neighbors.graph();
        warnings = null;
        changedRows += 2L * added.count() + rowsBefore - previousRow.length;
        path.follow(change, parallel);
        graphNanos += System.nanoTime() - began;
    }

    Graph graph() {
        return graph;
    }

    SolutionPath path() {
        return path;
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
        return neighbors == null
                ? options
                : options.withConnect(options.connect())
                        .withPhi(neighbors.phi())
                        .withWeights(neighbors.isAdaptive() ? Options.Weights.ADAPTIVE : Options.Weights.GAUSSIAN)
                        .withNeighbors(Math.max(1, neighbors.neighbors()));
    }

    List<String> warnings() {
        if (warnings == null) {
            double weak = neighbors == null ? 0 : neighbors.weakShare();
            warnings = neighbors == null || weak < MOSTLY_WEAK ? List.of() : List.of(weakWarning(neighbors, weak));
        }
        return warnings;
    }

    private String weakWarning(NeighborGraph built, double share) {
        double suited = Kernel.automaticPhi(graph.nodes());
        return String.format(
                Locale.ROOT,
                "phi = %.3g makes %.0f%% of the weights nearly 0: the data's scale is about %.3g, which suits phi = %.3g",
                built.phi(),
                100 * share,
                Math.sqrt(0.5 / suited),
                suited);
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

    private static SolutionPath newPath(Graph graph, Options options) {
        return new SolutionPath(graph, Norm.valueOf(options.norm().name()));
    }
}
