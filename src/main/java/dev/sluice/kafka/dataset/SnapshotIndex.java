package dev.sluice.kafka.dataset;

import dev.sluice.core.compute.Distance;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.Space;
import dev.sluice.neighbors.embedding.Remoteness;
import dev.sluice.neighbors.embedding.Wide;
import dev.sluice.neighbors.exact.PointIndex;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the nearest point of a snapshot. A later snapshot's index shares this one's, and adds the points that came since. */
final class SnapshotIndex {
    /** Once this share of the points has come or gone, all are indexed anew. */
    private static final double MOST_CHANGE = 0.25;

    /** More than the relative error of a sum of squares in floats. */
    private static final double ROUNDING = 1e-4;

    private static final int SAMPLE = 512;

    final Snapshot snapshot;

    private final Space space;
    private final Run settled;
    private final Run recent;

    /** Null unless the points are wide. */
    private final @Nullable Remoteness remoteness;

    record Match(Dataset.Entry entry, double distance) {}

    private interface Search {
        Optional<PointIndex.Match> nearest(double[] place, IntPredicate wanted);
    }

    private record Run(List<Dataset.Entry> entries, Search search) {
        static Run of(List<Dataset.Entry> entries, Space space) {
            if (!entries.isEmpty()
                    && entries.stream().allMatch(entry -> entry.item().values() instanceof float[])) {
                return new Run(entries, (place, wanted) -> scan(entries, space, place, wanted));
            }
            int d = entries.isEmpty() ? 1 : space.place(entries.get(0).item().point()).length;
            Points points = Points.zeros(entries.size(), d);
            for (int at = 0; at < entries.size(); at++) {
                System.arraycopy(space.place(entries.get(at).item().point()), 0, points.values(), at * d, d);
            }
            return new Run(entries, new PointIndex(points)::nearest);
        }

        Optional<Match> nearest(double[] place, Predicate<Dataset.Entry> wanted) {
            return search.nearest(place, at -> wanted.test(entries.get(at)))
                    .map(match -> new Match(entries.get(match.point()), match.distance()));
        }

        /** Floats are wide, where no tree prunes, and are not copied. A rough distance rules most of them out. */
        private static Optional<PointIndex.Match> scan(
                List<Dataset.Entry> entries, Space space, double[] place, IntPredicate wanted) {
            Distance distance = Distance.forDimension(place.length);
            float[] rough = Matrix.rounded(place);
            float[] origin = new float[place.length];
            double slack = ROUNDING * Vectors.dot(place, place) + Float.MIN_NORMAL;
            PointIndex.Match best = null;
            double[] bestPlace = place;
            double bound = Double.POSITIVE_INFINITY;
            for (int at = 0; at < entries.size(); at++) {
                float[] point = (float[]) entries.get(at).item().values();
                double squared = distance.between(point, rough);
                double size = space == Space.COSINE ? distance.between(point, origin) : 1;
                // Between directions, by the law of cosines. It is trusted only for lengths near 1.
                squared = space != Space.COSINE
                        ? squared
                        : size > 0.01 && size < 1e4 ? 2 - (size + 1 - squared) / Math.sqrt(size) - 1e-3 : 0;
                if ((squared <= bound * (1 + ROUNDING) + slack || Double.isInfinite(squared)) && wanted.test(at)) {
                    double[] other = space.place(Matrix.widened(point));
                    double exact = distance.between(place, 0, other, 0, Double.POSITIVE_INFINITY);
                    if (exact < bound || (exact == bound && Arrays.compare(other, bestPlace) < 0)) {
                        bound = exact;
                        bestPlace = other;
                        best = new PointIndex.Match(at, Math.sqrt(exact));
                    }
                }
            }
            return Optional.ofNullable(best);
        }
    }

    SnapshotIndex(Snapshot snapshot, Space space) {
        this(
                snapshot,
                space,
                Run.of(snapshot.entries.stream().toList(), space),
                Run.of(List.of(), space),
                remoteness(snapshot, space));
    }

    private SnapshotIndex(Snapshot snapshot, Space space, Run settled, Run recent, @Nullable Remoteness remoteness) {
        this.remoteness = remoteness;
        this.snapshot = snapshot;
        this.space = space;
        this.settled = settled;
        this.recent = recent;
    }

    /** For a later snapshot of the same lineage. */
    SnapshotIndex at(Snapshot now) {
        if (now.equals(snapshot)) {
            return this;
        }
        int known = settled.entries.size();
        int kept =
                known == 0 ? 0 : now.rowsBefore(settled.entries.get(known - 1).serial() + 1);
        return (known - kept) + (now.size() - kept) > MOST_CHANGE * known
                ? new SnapshotIndex(now, space)
                : new SnapshotIndex(
                        now,
                        space,
                        settled,
                        Run.of(List.copyOf(now.entries.subList(kept, now.size())), space),
                        remoteness);
    }

    /** Whether a point is wide, and on none of the subjects, given its nearest point. */
    boolean isFar(double[] point, Match nearest) {
        if (remoteness == null) {
            return false;
        }
        float[] place = Matrix.rounded(space.place(point));
        float[] other = Matrix.rounded(space.place(nearest.entry.item().point()));
        return remoteness.isFar(
                place, Math.sqrt(Distance.forDimension(place.length).between(place, other)));
    }

    private static @Nullable Remoteness remoteness(Snapshot snapshot, Space space) {
        int size = Math.min(SAMPLE, snapshot.size());
        return size == 0 || !Wide.hasManyCoordinates(snapshot.item(0).point().length)
                ? null
                : Remoteness.of(IntStream.range(0, size)
                        .mapToObj(at -> snapshot.item((int) ((long) at * snapshot.size() / size)))
                        .map(item -> Matrix.rounded(space.place(item.point())))
                        .toArray(float[][]::new));
    }

    /** The distance is the metric's. Among equally near points it is the least by its coordinates. */
    Optional<Match> nearest(double[] point, Predicate<Dataset.Entry> wanted) {
        double[] place = space.place(point);
        return Stream.of(
                        settled.nearest(place, entry -> snapshot.rowOf(entry) >= 0 && wanted.test(entry)),
                        recent.nearest(place, wanted))
                .flatMap(Optional::stream)
                .min(Comparator.comparingDouble(Match::distance)
                        .thenComparing(match -> space.place(match.entry.item().point()), Arrays::compare))
                .map(match -> new Match(match.entry, space.distance(match.distance)));
    }
}
