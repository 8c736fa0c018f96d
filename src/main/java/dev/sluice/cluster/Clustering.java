package dev.sluice.cluster;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Labelled;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.Sphere;
import dev.sluice.groups.engine.Answer;
import dev.sluice.groups.engine.Clusters;
import dev.sluice.neighbors.exact.PointIndex;
import dev.sluice.solve.problem.Solution;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The solution at one λ, with its certificate. Clusters are numbered from 0, largest first. Immutable and safe to share.
 */
public final class Clustering extends Labelled {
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
    private final Supplier<Points> rows;
    private final Clusters clusters;
    private final int[] sizes;
    private final List<Alternative> alternatives;
    private @Nullable Predictor predictor;

    @SuppressWarnings("ArrayRecordComponent")
    private record Predictor(PointIndex rows, int[] labels) {}

    Clustering(Answer answer, Options asked) {
        super(
                answer.clusters().labels(),
                answer.clusters().attached(),
                answer.clusters().far());
        lambda = answer.lambda();
        status = Status.valueOf(answer.ending().name());
        objective = answer.objective();
        dualObjective = Math.max(0, objective - answer.gap());
        gap = Solution.relativeGap(objective, answer.gap());
        options = answer.rule() == null ? asked : asked.giving(answer.rule());
        metrics = new Metrics(answer.work());
        warnings = List.copyOf(answer.warnings());
        clusters = answer.clusters();
        alternatives = answer.alternatives().stream()
                .map(other -> new Alternative(other.clusters(), other.lambda()))
                .toList();
        rows = answer.rows();
        sizes = clusters.labels().counts();
    }

    public double lambda() {
        return lambda;
    }

    public Status status() {
        return status;
    }

    /** F at the solution, on {@link Clusterer#points}. */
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
        return clusters.labels().labels();
    }

    /** The rows that {@link Goal#find} gave to the nearest cluster, and that the optimum itself leaves outside it. */
    public int[] attached() {
        return clusters.attached().clone();
    }

    /** For {@link Goal#find}, the next best answers, best first. */
    public List<Alternative> alternatives() {
        return alternatives;
    }

    /** The points in each cluster. With weights the clusters are in the order of their total weight. */
    public int[] sizes() {
        return sizes.clone();
    }

    /**
     * By the cosine metric they lie among the points scaled to length 1; by the geographic one they are the places above them. Where
     * {@link Goal#find} solved on fewer coordinates than it was given, they are the clusters' means.
     */
    public double[][] centroids() {
        return IntStream.range(0, count())
                .mapToObj(clusters.centroids()::row)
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
        Points asked = Input.copy(
                points,
                IntStream.range(0, points.length).toArray(),
                clusters.centroids().dimension(),
                options.metric());
        Predictor known = predictor();
        int[] labels = new int[points.length];
        new Parallel(options.threads()).ranges(points.length, 16, (start, end) -> {
            for (int point = start; point < end; point++) {
                labels[point] =
                        known.labels[known.rows.nearest(asked.row(point)).point()];
            }
        });
        return labels;
    }

    /** Each point's cluster, with the noise clusters told apart. */
    int[] allLabels() {
        return clusters.labels().allLabels();
    }

    private synchronized Predictor predictor() {
        if (predictor == null) {
            predictor = new Predictor(new PointIndex(rows.get()), labels());
        }
        return predictor;
    }
}
