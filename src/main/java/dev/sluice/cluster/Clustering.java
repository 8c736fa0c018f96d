package dev.sluice.cluster;

import dev.sluice.compute.Parallel;
import dev.sluice.find.Grouping;
import dev.sluice.graph.Partition;
import dev.sluice.graph.Points;
import dev.sluice.graph.Sphere;
import dev.sluice.neighbors.PointIndex;
import dev.sluice.problem.Solution;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The solution at one λ, with its certificate. Clusters are numbered from 0, largest first. Immutable and safe to share.
 */
public final class Clustering {
    /** The label of a point whose cluster is below {@link Options#minSize()}. */
    public static final int NOISE = -1;

    /** Another good answer to {@link Goal#find}. Asking to find that many clusters certifies it, or one like it. */
    public record Alternative(int clusters, double lambda) {}

    private final double lambda;
    private final Status status;
    private final double objective;
    private final double dualObjective;
    private final double gap;
    private final Options options;
    private final Metrics metrics;
    private final List<String> warnings;
    private final Points nodes;
    private final int[] nodeOfRow;
    /** Each node's cluster, the small ones included: they come last. */
    private final int[] clusterOfNode;

    private final int[] sizes;
    private final Points centroids;
    private final int[] attached;
    private final List<Alternative> alternatives;
    private @Nullable PointIndex index;

    /** With a grouping, the clusters are its groups, and otherwise the solution's own. */
    Clustering(
            SolvedLambda trial,
            @Nullable Grouping grouping,
            List<Alternative> alternatives,
            Options options,
            Metrics metrics,
            List<String> warnings) {
        lambda = trial.lambda();
        status = trial.status();
        objective = trial.objective();
        dualObjective = Math.max(0, objective - trial.gap());
        gap = Solution.relativeGap(objective, trial.gap());
        this.options = options;
        this.metrics = metrics;
        this.warnings = List.copyOf(warnings);
        nodes = trial.rows().nodes();
        nodeOfRow = trial.rows().nodeOfRow();
        this.alternatives = List.copyOf(alternatives);
        int[] own = trial.labels();
        int[] groupOfNode = grouping == null ? own : grouping.groupOfNode();
        int[] groupSizes = grouping == null ? trial.sizes() : trial.rows().sizes(groupOfNode, grouping.cores().length);
        int[] bySize = Partition.largestFirst(groupSizes);
        int[] rank = new int[bySize.length];
        for (int i = 0; i < bySize.length; i++) {
            rank[bySize[i]] = i;
        }
        clusterOfNode = new int[own.length];
        for (int node = 0; node < own.length; node++) {
            clusterOfNode[node] = groupOfNode[node] < 0 ? rank.length + own[node] : rank[groupOfNode[node]];
        }
        int[] kept = grouping == null ? Arrays.copyOf(bySize, trial.count(options.minSize())) : bySize;
        int[] counts =
                trial.rows().weights().length == 0 ? groupSizes : trial.rows().counts(groupOfNode, rank.length);
        sizes = Arrays.stream(kept).map(group -> counts[group]).toArray();
        centroids = trial.centroids()
                .select(
                        grouping == null
                                ? kept
                                : Arrays.stream(kept)
                                        .map(group -> grouping.cores()[group])
                                        .toArray());
        attached = grouping == null
                ? new int[0]
                : IntStream.range(0, nodeOfRow.length)
                        .filter(row -> grouping.isAttached(nodeOfRow[row], own))
                        .toArray();
    }

    public double lambda() {
        return lambda;
    }

    public Status status() {
        return status;
    }

    /** F at exactly these centroids, and those of the points that are noise or attached. */
    public double objective() {
        return objective;
    }

    /** D at a feasible dual point: no solution has a lower objective. */
    public double dualObjective() {
        return dualObjective;
    }

    /** (F − D) / (F + D). */
    public double gap() {
        return gap;
    }

    /** The number of clusters, without those marked as noise. */
    public int count() {
        return sizes.length;
    }

    /** Each point's cluster, or {@link #NOISE}. */
    public int[] labels() {
        int[] labels = new int[nodeOfRow.length];
        for (int row = 0; row < labels.length; row++) {
            labels[row] = labelOfNode(nodeOfRow[row]);
        }
        return labels;
    }

    /** The rows that {@link Goal#find} gave to the nearest cluster, and that the optimum itself leaves outside it. */
    public int[] attached() {
        return attached.clone();
    }

    /** For {@link Goal#find}, the next best answers, best first. */
    public List<Alternative> alternatives() {
        return alternatives;
    }

    /** The points in each cluster. With weights the clusters are in the order of their total weight. */
    public int[] sizes() {
        return sizes.clone();
    }

    /** By the cosine metric they lie among the points scaled to length 1; by the geographic one they are the places above them. */
    public double[][] centroids() {
        return IntStream.range(0, count())
                .mapToObj(centroids::row)
                .map(centroid -> options.metric() == Options.Metric.GEO ? Sphere.degrees(centroid) : centroid)
                .toArray(double[][]::new);
    }

    /** The options really used, with φ filled in and the neighbours cut to what the data has. */
    public Options options() {
        return options;
    }

    public Metrics metrics() {
        return metrics;
    }

    /** What the user should know about this result, in words. */
    public List<String> warnings() {
        return warnings;
    }

    /** The label of the clustered point nearest to a new one. The result itself does not change. */
    public int predict(double[] point) {
        return predict(new double[][] {point})[0];
    }

    /** As {@link #predict(double[])}, for each of the points. */
    public int[] predict(double[][] points) {
        Points asked =
                Input.copy(points, IntStream.range(0, points.length).toArray(), nodes.dimension(), options.metric());
        PointIndex rows = index();
        int[] labels = new int[points.length];
        new Parallel(options.threads()).ranges(points.length, 16, (start, end) -> {
            for (int point = start; point < end; point++) {
                labels[point] =
                        labelOfNode(nodeOfRow[rows.nearest(asked.row(point)).point()]);
            }
        });
        return labels;
    }

    /** Each point's cluster, with the noise clusters told apart. */
    int[] allLabels() {
        return Arrays.stream(nodeOfRow).map(node -> clusterOfNode[node]).toArray();
    }

    private int labelOfNode(int node) {
        return clusterOfNode[node] < sizes.length ? clusterOfNode[node] : NOISE;
    }

    private synchronized PointIndex index() {
        if (index == null) {
            index = new PointIndex(nodes.select(nodeOfRow));
        }
        return index;
    }
}
