package dev.sluice.cluster;

import dev.sluice.graph.Graph;
import dev.sluice.graph.Partition;
import dev.sluice.graph.Points;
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

    private static final double LEAST_SPREAD = 1e-150;

    private Model model;
    private Options options;

    private Clusterer(Model model, Options options) {
        this.model = model;
        this.options = options;
    }

    /** Builds the nearest-neighbour graph of the points, which are copied. */
    public static Clusterer of(double[][] points, Options options) {
        return new Clusterer(Model.ofNeighbors(copy(points), options), options);
    }

    /** Uses the given edges as the graph; the weights of repeated edges add up. */
    public static Clusterer of(double[][] points, List<Edge> edges, Options options) {
        return new Clusterer(Model.ofEdges(copy(points), edges, options), options);
    }

    /** A generous estimate of the heap that building the graph and solving take at their peak. */
    public static long estimateBytes(int points, int dimension, Options options) {
        double neighbors = Math.min(options.neighbors(), points);
        double edges = 0.75 * points * neighbors;
        return (long) (points * (200 + 12 * neighbors + 96.0 * dimension) + edges * (100 + 44.0 * dimension));
    }

    public Clustering solve(double lambda) {
        return solve(Goal.lambdas(lambda)).next();
    }

    /**
     * The goal's results, each computed when it is asked for, so that a path of any length holds one solution at a time.
     * Finish with the iterator before changing the data or the options.
     */
    public Iterator<Clustering> solve(Goal goal) {
        model = model.weighted(options.weights().orElse(goal.weights()), options);
        return goal.start(new Run(model, options));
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

    /** Changes the options. The graph and the warm start are kept where they still apply. */
    public void setOptions(Options changed) {
        model = model.reconfigured(options, changed);
        options = changed;
    }

    /**
     * Changes the data, at a cost that follows the change. An automatic φ stays as it is.
     *
     * @param points all the points, as they now are
     * @param previousRow for each, the row at which that same point was before, or −1 if it is new. One whose
     * coordinates differ from those of its previous row has moved
     */
    public void update(double[][] points, int[] previousRow) {
        Graph graph = model.graph();
        Options.require(points.length > 0, "the number of points must be at least 1", 0);
        Options.require(
                previousRow.length == points.length,
                "previousRow's length must be " + points.length,
                previousRow.length);
        boolean[] taken = new boolean[graph.nodeOfRow().length];
        for (int previous : previousRow) {
            if (previous < -1 || previous >= taken.length || (previous >= 0 && taken[previous])) {
                throw new IllegalArgumentException("previousRow holds " + previous + ", which is no row or a repeat");
            }
            if (previous >= 0) {
                taken[previous] = true;
            }
        }
        int[] kept = new int[points.length];
        Arrays.setAll(
                kept,
                row -> previousRow[row] >= 0 && graph.nodes().isAt(graph.nodeOfRow()[previousRow[row]], points[row])
                        ? previousRow[row]
                        : -1);
        int[] added =
                IntStream.range(0, points.length).filter(row -> kept[row] < 0).toArray();
        Points fresh = copy(points, added, graph.nodes().dimension());
        checkSpread(points);
        model.update(kept, fresh);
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
        return model.path().isWarm();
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

    private static Points copy(double[][] points) {
        Options.require(points.length > 0, "the number of points must be at least 1", 0);
        Options.require(points[0].length > 0, "the number of coordinates must be at least 1", 0);
        Points copy = copy(points, IntStream.range(0, points.length).toArray(), points[0].length);
        checkSpread(points);
        return copy;
    }

    /** Points that all lie closer than this have squared distances of 0, and any clustering of them would seem optimal. */
    private static void checkSpread(double[][] points) {
        double widest = 0;
        for (int row = 1; row < points.length && widest < LEAST_SPREAD; row++) {
            for (int k = 0; k < points[0].length; k++) {
                widest = Math.max(widest, Math.abs(points[row][k] - points[0][k]));
            }
        }
        if (widest > 0 && widest < LEAST_SPREAD) {
            throw new IllegalArgumentException("the points differ by at most " + widest
                    + ", which is too little to square; scale them up to 1e-150 or more");
        }
    }

    private static Points copy(double[][] points, int[] rows, int dimension) {
        Points copy = Points.zeros(rows.length, dimension);
        for (int i = 0; i < rows.length; i++) {
            double[] point = points[rows[i]];
            if (point.length != dimension) {
                throw new IllegalArgumentException(
                        "point " + rows[i] + " has " + point.length + " coordinates, but the others have " + dimension);
            }
            for (int k = 0; k < dimension; k++) {
                if (!(Math.abs(point[k]) <= LARGEST_COORDINATE)) {
                    throw new IllegalArgumentException(
                            "point " + rows[i] + " has the coordinate " + point[k] + "; it must be within ±1e100");
                }
                // Adding 0 turns −0.0 into 0.0.
                copy.values()[i * dimension + k] = point[k] + 0.0;
            }
        }
        return copy;
    }
}
