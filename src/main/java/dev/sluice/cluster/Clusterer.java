package dev.sluice.cluster;

import dev.sluice.core.compute.VectorApi;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.RowChange;
import dev.sluice.core.graph.RowSet;
import dev.sluice.groups.engine.Answer;
import dev.sluice.groups.engine.DataRows;
import dev.sluice.groups.engine.Engine;
import dev.sluice.groups.engine.EngineOwner;
import dev.sluice.solve.dual.Sweeps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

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
public final class Clusterer extends EngineOwner {
    /** The largest magnitude of a coordinate. Sums of squares of larger ones could overflow. */
    public static final double LARGEST_COORDINATE = 1e100;

    /** The default method makes copies of wide data's dual only within this share of the heap. */
    private static final double COPIES_SHARE = 0.35;

    /** In duals: one that is swept in its own memory, with its buffers, and the velocities that scalar sweeps keep beside it. */
    private static final double SWEPT_IN_PLACE = 1.25;

    private static final double VELOCITIES = 1;

    private final Engine engine;
    private Options options;

    private Clusterer(Engine engine, Options options) {
        super(engine);
        this.engine = engine;
        this.options = options;
    }

    private Clusterer(DataRows rows, Options options) {
        this(Engine.of(rows, options.recipe()), options);
    }

    private Clusterer(DataRows rows, List<Edge> edges, Options options) {
        this(onEdges(rows, edges, options), options);
    }

    private static Engine onEdges(DataRows rows, List<Edge> edges, Options options) {
        int count = rows.points().count();
        for (Edge edge : edges) {
            int row = Math.max(edge.from(), edge.to());
            Options.require(row < count, "an edge's row must be below " + count, row);
        }
        Edges merged = Edges.merge(
                        count,
                        edges.stream().mapToInt(Edge::from).toArray(),
                        edges.stream().mapToInt(Edge::to).toArray(),
                        edges.stream().mapToDouble(Edge::weight).toArray())
                .edges();
        return Engine.of(RowSet.of(rows.points().points(), rows.weights()), merged, options.recipe());
    }

    /** Clusters on the nearest-neighbour graph of the points, which are copied. */
    public static Clusterer of(double[][] points, Options options) {
        return new Clusterer(Input.rows(points, null, options.metric()), options);
    }

    public static Clusterer of(float[][] points, Options options) {
        return options.metric() == Options.Metric.EUCLIDEAN
                ? sharing(Arrays.stream(points).map(float[]::clone).toArray(float[][]::new), null, options)
                : of(Matrix.of(points).doubles(), options);
    }

    /** With a weight for each point: one of 3 acts as three copies. */
    public static Clusterer of(double[][] points, double[] weights, Options options) {
        return new Clusterer(Input.rows(points, weights, options.metric()), options);
    }

    /** For many embeddings: the points are not copied, and must never be changed. Without weights each weighs 1. */
    public static Clusterer sharing(float[][] points, double @Nullable [] weights, Options options) {
        return new Clusterer(Input.shared(points, weights, options.metric()), options);
    }

    /** Uses the given edges as the graph; the weights of repeated edges add up. */
    public static Clusterer of(double[][] points, List<Edge> edges, Options options) {
        return new Clusterer(Input.rows(points, null, options.metric()), edges, options);
    }

    /** With the given edges, and a weight for each point. */
    public static Clusterer of(double[][] points, double[] weights, List<Edge> edges, Options options) {
        return new Clusterer(Input.rows(points, weights, options.metric()), edges, options);
    }

    /** A generous estimate of the heap that building the graph and solving take at their peak, in this JVM. */
    public static long estimateBytes(int points, int dimension, Options options) {
        double neighbors = Math.min(options.neighbors(), points);
        double edges = 0.75 * points * neighbors;
        double dual = Double.BYTES * edges * dimension;

        double duals = dimension >= Sweeps.LONG_ROW && options.sweepsSuffice()
                ? Math.max(
                        (VectorApi.PRESENT ? SWEPT_IN_PLACE : SWEPT_IN_PLACE + VELOCITIES) * dual,
                        Math.min(4 * dual, COPIES_SHARE * Runtime.getRuntime().maxMemory()))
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
        Iterator<Answer> answers = goal.start(engine);
        Options asked = options;
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return answers.hasNext();
            }

            @Override
            public Clustering next() {
                return new Clustering(answers.next(), asked);
            }
        };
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
        engine.reconfigure(changed.recipe());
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
        apply(Change.between(engine, points, previousRow, options.metric()));
    }

    /** As {@link #update(double[][], int[])}, but names only what changes. */
    public void update(Change change) {
        apply(change.of(engine.count(), engine.dimension(), options.metric()));
    }

    /**
     * The coordinates that the last solve worked on, for each row: the points as the metric places them, or the few that {@link
     * Goal#find} derives from wide data. With {@link #edges} they are its whole problem.
     */
    public double[][] points() {
        Graph graph = engine.graph();
        return Arrays.stream(graph.nodeOfRow()).mapToObj(graph.nodes()::row).toArray(double[][]::new);
    }

    /**
     * The graph of the last solve, between rows. Given to {@link #of(double[][], List, Options)} it has the same optimum at
     * every λ: the copies of a point are tied to it by edges that nothing can break.
     */
    public List<Edge> edges() {
        Graph graph = engine.graph();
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
        return engine.isWarm();
    }

    /**
     * Warm-starts the next solve from clusters found earlier: a label for each row, or a negative one for none. To a goal that is
     * {@linkplain Goal#keeping kept}, a label below −1 says that the row is new.
     */
    public void startFrom(int[] labels) {
        Options.require(
                labels.length == engine.count(), "the number of labels must be " + engine.count(), labels.length);
        engine.startFrom(labels);
    }

    private void apply(RowChange change) {
        Input.checkSpread(change.pointsAfter(engine.count(), engine::row));
        engine.change(change);
    }
}
