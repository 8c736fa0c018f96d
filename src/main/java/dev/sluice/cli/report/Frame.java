package dev.sluice.cli.report;

import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Metrics;
import dev.sluice.core.graph.Partition;
import dev.sluice.data.describe.Typical;
import dev.sluice.data.table.Table;
import dev.sluice.wire.Cluster;
import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.SievingMetrics;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The result for one λ as it is shown, whether the library or a worker found it.
 *
 * @param labels each point's index into {@code centroids} and {@code clusterIds}, or −1 for noise
 */
@SuppressWarnings("ArrayRecordComponent")
public record Frame(Summary summary, List<String> ids, int[] labels, double[][] centroids, long[] clusterIds) {
    /**
     * All of a result but its points.
     *
     * @param sizes the clusters' sizes, largest first
     * @param reducedNodes the nodes of the last reduced problem
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Summary(
            double lambda,
            String status,
            double objective,
            double dualObjective,
            double gap,
            int[] sizes,
            int rounds,
            int reducedNodes,
            boolean warmStart,
            double seconds,
            @Nullable Double phi,
            List<String> warnings,
            Numbering numbering) {

        public boolean isOptimal() {
            return status.equals("OPTIMAL");
        }
    }

    public static Frame of(Clustering clustering, List<String> ids, int[] labels, long[] clusterIds) {
        Metrics metrics = clustering.metrics();
        Summary summary = new Summary(
                clustering.lambda(),
                clustering.status().name(),
                clustering.objective(),
                clustering.dualObjective(),
                clustering.gap(),
                clustering.sizes(),
                metrics.rounds().size(),
                metrics.rounds().get(metrics.rounds().size() - 1).nodes(),
                metrics.warmStart(),
                metrics.seconds(),
                clustering.options().phi().isPresent()
                        ? clustering.options().phi().getAsDouble()
                        : null,
                clustering.warnings(),
                Numbering.BY_SIZE);
        return new Frame(summary, ids, labels, clustering.centroids(), clusterIds);
    }

    public static Frame of(ClusterAssignments assignments, SievingMetrics metrics, Numbering numbering) {
        List<Cluster> clusters = assignments.getClusters();
        Map<Long, Integer> labelOfId = new HashMap<>();
        clusters.forEach(cluster -> labelOfId.put(cluster.getId(), labelOfId.size()));
        Summary summary = new Summary(
                assignments.getLambda(),
                assignments.getStatus().name(),
                assignments.getObjective(),
                assignments.getDualObjective(),
                assignments.getGap(),
                clusters.stream().mapToInt(Cluster::getSize).toArray(),
                metrics.getRounds().size(),
                metrics.getRounds().get(metrics.getRounds().size() - 1).getNodes(),
                metrics.getWarmStart(),
                metrics.getSeconds(),
                assignments.getOptions().getPhi(),
                assignments.getWarnings(),
                numbering);
        return new Frame(
                summary,
                assignments.getPointIds(),
                assignments.getPointClusters().stream()
                        .mapToInt(id -> labelOfId.getOrDefault(id, Clustering.NOISE))
                        .toArray(),
                unboxed(clusters.stream().map(Cluster::getCentroid).toList()),
                clusters.stream().mapToLong(Cluster::getId).toArray());
    }

    public static double[][] unboxed(List<List<Double>> rows) {
        return rows.stream()
                .map(row -> row.stream().mapToDouble(value -> value).toArray())
                .toArray(double[][]::new);
    }

    /** With the means of these columns for centroids. A value that is missing does not count. */
    public Frame withMeans(Table table, int[] columns) {
        int[][] members = Typical.samples(labels, centroids.length, Integer.MAX_VALUE);
        Table numbers = table.withColumns(columns);
        return new Frame(
                summary,
                ids,
                labels,
                Arrays.stream(members)
                        .map(rows -> numbers.withRows(rows).scaling().means())
                        .toArray(double[][]::new),
                clusterIds);
    }

    /** What a reader knows the cluster by. */
    public String name(int label) {
        return summary.numbering.name(label, clusterIds[label]);
    }

    public Frame withLabels(int[] others) {
        return new Frame(summary, ids, others, centroids, clusterIds);
    }

    /** With these rows as noise. */
    public Frame without(List<Integer> rows) {
        int[] fewer = labels.clone();
        int[] sizes = summary.sizes.clone();
        rows.forEach(row -> {
            sizes[fewer[row]]--;
            fewer[row] = Clustering.NOISE;
        });
        int[] order = Partition.largestFirst(sizes);
        int[] rank = new int[order.length];
        IntStream.range(0, order.length).forEach(place -> rank[order[place]] = place);
        Arrays.setAll(fewer, row -> fewer[row] < 0 ? fewer[row] : rank[fewer[row]]);
        Summary changed = new Summary(
                summary.lambda,
                summary.status,
                summary.objective,
                summary.dualObjective,
                summary.gap,
                Arrays.stream(order).map(label -> sizes[label]).toArray(),
                summary.rounds,
                summary.reducedNodes,
                summary.warmStart,
                summary.seconds,
                summary.phi,
                summary.warnings,
                summary.numbering);
        return new Frame(
                changed,
                ids,
                fewer,
                Arrays.stream(order).mapToObj(label -> centroids[label]).toArray(double[][]::new),
                Arrays.stream(order).mapToLong(label -> clusterIds[label]).toArray());
    }

    /** The sizes, with each point of noise as a cluster of one. */
    public int[] sizesWithNoise() {
        int[] sizes = summary.sizes;
        int[] all = Arrays.copyOf(
                sizes, sizes.length + labels.length - Arrays.stream(sizes).sum());
        Arrays.fill(all, sizes.length, all.length, 1);
        return all;
    }
}
