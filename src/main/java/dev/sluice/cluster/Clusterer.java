package dev.sluice.cluster;

import dev.sluice.flow.Sweeps;
import dev.sluice.graph.Graph;
import dev.sluice.graph.Partition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Convex clustering of one data set. Each solve starts from the last one, also after the data changes.
 *
 * <pre>{@code
 * Clusterer clusterer = Clusterer.of(points, Options.defaults());
 * int[] labels = clusterer.solve(Goal.clusters(3)).next().labels();
 * }</pre>
 *
 * <p>One thread at a time may use a clusterer. Interrupting that thread cancels the work with a {@link
 * java.util.concurrent.CancellationException}, and the clusterer stays usable.
 */
public final class Clusterer {
    /** The largest magnitude of a coordinate. Sums of squares of larger ones could overflow. */
    public static final double LARGEST_COORDINATE = 1e100;

    private WarmGraph model;
    private Options options;

    private Clusterer(WarmGraph model, Options options) {
        this.model = model;
        this.options = options;
    }

    /** Builds the nearest-neighbour graph of the points, which are copied. */
    public static Clusterer of(double[][] points, Options options) {
        return new Clusterer(WarmGraph.ofNeighbors(Input.rows(points, null, options.metric()), options), options);
    }

    public static Clusterer of(float[][] points, Options options) {
        return of(
                Arrays.stream(points)
                        .map(point -> IntStream.range(0, point.length)
                                .mapToDouble(k -> point[k])
                                .toArray())
                        .toArray(double[][]::new),
                options);
    }

    /** With a weight for each point: one of 3 acts as three copies. */
    public static Clusterer of(double[][] points, double[] weights, Options options) {
        return new Clusterer(WarmGraph.ofNeighbors(Input.rows(points, weights, options.metric()), options), options);
    }

    /** Uses the given edges as the graph; the weights of repeated edges add up. */
    public static Clusterer of(double[][] points, List<Edge> edges, Options options) {
        return new Clusterer(WarmGraph.ofEdges(Input.rows(points, null, options.metric()), edges, options), options);
    }

    /** With the given edges, and a weight for each point. */
    public static Clusterer of(double[][] points, double[] weights, List<Edge> edges, Options options) {
        return new Clusterer(WarmGraph.ofEdges(Input.rows(points, weights, options.metric()), edges, options), options);
    }

    /** A generous estimate of the heap that building the graph and solving take at their peak, in this JVM. */
    public static long estimateBytes(int points, int dimension, Options options) {
        double neighbors = Math.min(options.neighbors(), points);
        double edges = 0.75 * points * neighbors;
        double dual = Double.BYTES * edges * dimension;
        // The default method makes copies of wide data's dual only within about a third of the heap.
        double duals = dimension >= Sweeps.LONG_ROW && options.sweepsSuffice()
                ? Math.max(
                        1.25 * dual,
                        Math.min(4 * dual, 0.35 * Runtime.getRuntime().maxMemory()))
                : 4 * dual;
        return (long) (points * (200 + 12 * neighbors + 80.0 * dimension) + 100 * edges + duals);
    }

    public Clustering solve(double lambda) {
        return solve(Goal.lambdas(lambda)).next();
    }

    /**
     * The goal's results, each computed when it is asked for, so that a path of any length holds one solution at a time.
     * Finish with the iterator before changing the data or the options.
     */
    public Iterator<Clustering> solve(Goal goal) {
        if (!model.hasGraphWithin(options.limitNanos())) {
            return goal.withoutGraph(new GoalSolves(model, options));
        }
        model = model.weighted(options.weights().orElse(goal.weights()), options);
        return goal.start(new GoalSolves(model, options));
    }

    /** One result for each λ, in the order given. */
    public List<Clustering> path(double... lambdas) {
        Iterator<Clustering> results = solve(Goal.lambdas(lambdas));
        Clustering[] asked = new Clustering[lambdas.length];
        for (int index : Goal.solvingOrder(lambdas)) {
            asked[index] = results.next();
        }
        return List.of(asked);
    }

    /** Changes the options, but for the metric. The graph and the warm start are kept where they still apply. */
    public void setOptions(Options changed) {
        Options.require(
                changed.metric() == options.metric(), "the metric must stay " + options.metric(), changed.metric());
        model = model.reconfigured(options, changed);
        options = changed;
    }

    /**
     * Changes the data. An automatic φ stays as it is, a point keeps its weight, and a new one weighs 1. If the call
     * fails or is interrupted, nothing has changed.
     *
     * @param points all the points, as they now are
     * @param previousRow for each, the row at which that same point was before, or −1 if it is new. One whose
     * coordinates differ from those of its previous row has moved
     */
    public void update(double[][] points, int[] previousRow) {
        model.change(Change.between(model.rows().flat(), points, previousRow, options.metric()));
    }

    /** As {@link #update(double[][], int[])}, but names only what changes. */
    public void update(Change change) {
        model.change(change.of(model.rows().count(), model.rows().nodes().dimension(), options.metric()));
    }

    /**
     * The graph of the last solve, between rows. Given to {@link #of(double[][], List, Options)} it has the same optimum at
     * every λ: the copies of a point are tied to it by edges that nothing can break.
     */
    public List<Edge> edges() {
        Graph graph = model.graph();
        Partition copies = new Partition(graph.nodeOfRow(), graph.nodes().count());
        double[] pull = new double[copies.count()];
        List<Edge> edges = new ArrayList<>();
        for (int edge = 0; edge < graph.edges().count(); edge++) {
            int from = graph.edges().from()[edge];
            int to = graph.edges().to()[edge];
            double weight = graph.edges().weight()[edge];
            pull[from] += weight;
            pull[to] += weight;
            edges.add(new Edge(copies.members()[copies.start(from)], copies.members()[copies.start(to)], weight));
        }
        for (int row = 0; row < graph.nodeOfRow().length; row++) {
            int node = graph.nodeOfRow()[row];
            int first = copies.members()[copies.start(node)];
            if (row != first) {
                edges.add(new Edge(first, row, pull[node] > 0 ? pull[node] : 1));
            }
        }
        return edges;
    }

    /** Whether the next solve has an earlier solution to start from. */
    public boolean isWarm() {
        return model.isWarm();
    }

    /** Warm-starts the next solve from clusters found earlier: a label for each row, or a negative one for none. */
    public void startFrom(int[] labels) {
        Graph graph = model.graph();
        int rows = graph.nodeOfRow().length;
        Options.require(labels.length == rows, "the number of labels must be " + rows, labels.length);
        int[] distinct = Arrays.stream(labels).distinct().sorted().toArray();
        int[] keys = new int[graph.nodes().count()];
        for (int row = 0; row < rows; row++) {
            int node = graph.nodeOfRow()[row];
            keys[node] = labels[row] < 0 ? distinct.length + node : Arrays.binarySearch(distinct, labels[row]);
        }
        model.path().startFrom(Partition.ofKeys(keys, distinct.length + keys.length));
    }
}
