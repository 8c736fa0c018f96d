package dev.sluice.kafka.dataset;

import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Labelling;
import dev.sluice.core.graph.Space;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The points of a stream's last result that are still where it found them, for assigning new ones. Immutable. */
public final class LastResult {
    private final Snapshot solved;
    /** Its rows are those of the solved snapshot. */
    private final Membership membership;

    private final SnapshotIndex index;

    /** The nearest point's lasting cluster id, or −1 for an embedding that is far from every subject, and its distance by the metric. */
    public record Nearest(long cluster, double distance) {}

    private LastResult(Snapshot solved, Membership membership, SnapshotIndex index) {
        this.solved = solved;
        this.membership = membership;
        this.index = index;
    }

    /** From the membership of the given version. This walks all points, which {@link #at} and {@link #next} seldom do. */
    public static LastResult of(Snapshot now, Membership membership, long version, Options.Metric metric) {
        int[] before = membership.rowsOf(now.ids());
        List<Dataset.Entry> entries = now.entries.stream().toList();
        IntPredicate wasSolved = row -> before[row] >= 0 && entries.get(row).version() <= version;
        Snapshot solved = now.next(
                IntStream.range(0, now.size())
                        .filter(wasSolved.negate())
                        .mapToObj(entries::get)
                        .toList(),
                List.of());
        int[] known = membership.labels().labels();
        int[] labels = IntStream.range(0, now.size())
                .filter(wasSolved)
                .map(row -> known[before[row]])
                .toArray();
        long[] clusterIds = membership.clusterIds();
        return new LastResult(
                solved,
                new Membership(
                        solved.ids(), Labelling.of(labels.length, row -> labels[row], clusterIds.length), clusterIds),
                new SnapshotIndex(now, Space.valueOf(metric.name())));
    }

    /** The same result among the points that the stream has now. Empty if they are of another {@link Dataset}. */
    public Optional<LastResult> at(Snapshot now) {
        return now.lineage.equals(solved.lineage) && now.lineage.equals(index.snapshot.lineage)
                ? Optional.of(new LastResult(solved, membership, index.at(now)))
                : Optional.empty();
    }

    /** A later result, which is to be asked through {@link #at}. */
    public LastResult next(Snapshot points, Membership theirs) {
        return new LastResult(points, theirs, index);
    }

    /** Points of floats are searched where they are. */
    public boolean copiesPoints() {
        return index.snapshot.size() > 0 && !(index.snapshot.item(0).values() instanceof float[]);
    }

    /** Whether none of its points is left. */
    public boolean isEmpty() {
        return index.snapshot.entries.stream().noneMatch(this::has);
    }

    /** It must not be empty. */
    public Nearest nearest(double[] point) {
        SnapshotIndex.Match match = index.nearest(point, this::has).orElseThrow();
        return new Nearest(
                index.isFar(point, match)
                        ? Membership.NOISE
                        : membership.clusterOf(membership.labels().labelAt(solved.rowOf(match.entry()))),
                match.distance());
    }

    private boolean has(Dataset.Entry entry) {
        return solved.rowOf(entry) >= 0;
    }
}
