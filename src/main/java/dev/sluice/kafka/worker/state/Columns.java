package dev.sluice.kafka.worker.state;

import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.Space;
import dev.sluice.data.table.Scaling;
import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.input.Validation;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.DistanceMetric;
import dev.sluice.wire.Findings;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a stream's coordinates mean, as its last REPLACE said. Stored.
 *
 * @param names none if it gave none
 */
public record Columns(
        List<String> names, Options.Metric metric, @Nullable Scaling scaling) implements StoredValues.Since2 {
    public static final Columns PLAIN = new Columns(List.of(), Options.Metric.EUCLIDEAN, null);
    private static final int MOST_NAMES_SHOWN = 12;
    /** Names that take more room than this are not sent back with a result. */
    private static final int LONGEST_NAMES = 20_000;

    /** What a batch says of them. Stored while it is unfinished. */
    public record Said(List<String> names, @Nullable DistanceMetric metric, boolean standardize)
            implements StoredValues.Since2 {
        public static final Said NOTHING = new Said(List.of(), null, false);

        public static Said by(DatasetChunk chunk) {
            return new Said(List.copyOf(chunk.getColumns()), chunk.getMetric(), chunk.getStandardize());
        }
    }

    public static Columns read(Store store, String stream, StreamCache.Entry cached) {
        if (cached.columns == null) {
            cached.columns =
                    store.getLarge(Key.Kind.COLUMNS.of(stream), Columns.class).orElse(PLAIN);
        }
        return cached.columns;
    }

    public Space space() {
        return Space.valueOf(metric.name());
    }

    /** For a batch that begins a stream. */
    public static Columns of(Said said, Batch batch) {
        Options.Metric metric =
                said.metric == null ? Options.Metric.EUCLIDEAN : Options.Metric.valueOf(said.metric.name());
        if (said.standardize && metric == Options.Metric.GEO) {
            throw Rejection.invalid("places cannot be standardized: give standardize or the metric GEO, not both");
        }
        return new Columns(
                said.names,
                metric,
                !said.standardize || batch.items().isEmpty()
                        ? null
                        : Scaling.of(
                                Matrix.ofArrays(batch.items().stream()
                                        .map(Batch.Item::values)
                                        .toArray()),
                                batch.items().stream()
                                        .mapToDouble(Batch.Item::weight)
                                        .toArray()));
    }

    public void write(Store store, String stream, StreamCache.Entry cached) {
        store.deleteBlob(Key.Kind.COLUMNS.of(stream));
        if (!equals(PLAIN)) {
            store.putLarge(Key.Kind.COLUMNS.of(stream), this);
        }
        cached.columns = this;
    }

    /** The batch's points as the stream keeps them. It is the same batch if they are so already. */
    public Batch fit(Said said, Batch batch) {
        if (said.metric != null && !said.metric.name().equals(metric.name())) {
            throw Rejection.invalid("the stream's metric is " + metric + "; only a REPLACE can change it");
        }
        if (said.standardize && scaling == null && !batch.items().isEmpty()) {
            throw Rejection.invalid(
                    "the stream has no scaling to standardize by; send a REPLACE with standardize, or these points without");
        }
        if (batch.items().isEmpty()) {
            return batch;
        }
        int[] order = order(said.names, batch.items().get(0).dimension());
        if (order.length == 0 && scaling == null && metric == Options.Metric.EUCLIDEAN) {
            return batch;
        }
        if (order.length == 0 && scaling == null) {
            batch.items().forEach(item -> {
                double[] unused = fit(item.point(), order, "point " + Rejection.quote(item.id()));
            });
            return batch;
        }
        return batch.withPoints(
                item -> Matrix.compact(fit(item.point(), order, "point " + Rejection.quote(item.id()))));
    }

    /** For each of the stream's columns its place among the given ones, or none if they are in the same order. */
    public int[] order(List<String> given, int dimension) {
        if (!given.isEmpty() && given.size() != dimension) {
            throw Rejection.invalid("there are " + given.size() + " column names for " + dimension + " values");
        }
        if (!names.isEmpty() && names.size() != dimension) {
            throw Rejection.invalid(
                    "the points have " + dimension + " values, but the stream's columns are " + shown(names));
        }
        if (given.isEmpty() || names.isEmpty() || given.equals(names)) {
            return new int[0];
        }
        int[] order = names.stream().mapToInt(given::indexOf).toArray();
        if (Arrays.stream(order).filter(place -> place >= 0).distinct().count() < dimension) {
            throw Rejection.invalid("the columns are " + shown(given) + ", but the stream's are " + shown(names));
        }
        return order;
    }

    public double[] fit(double[] point, int[] order, String name) {
        double[] ordered = order.length == 0
                ? point
                : Arrays.stream(order).mapToDouble(place -> point[place]).toArray();
        double[] scaled = scaling == null ? ordered : scaling.apply(ordered);
        if (metric == Options.Metric.GEO && scaled.length != 2) {
            throw Rejection.invalid(
                    name + " has " + scaled.length + " values, but a place is a latitude and a longitude");
        }
        try {
            double[] unused = space().place(scaled);
        } catch (IllegalArgumentException e) {
            throw Rejection.invalid(name + ": " + e.getMessage());
        }
        Validation.values(scaled, name + ", once it is scaled,");
        return scaled;
    }

    /** None if they would not fit beside a result. */
    public List<Findings.Column> described(int dimension) {
        boolean fits =
                20L * dimension + names.stream().mapToLong(String::length).sum() <= LONGEST_NAMES;
        return IntStream.range(0, fits && (scaling != null || !names.isEmpty()) ? dimension : 0)
                .mapToObj(k -> new Findings.Column(
                        names.isEmpty() ? "" : names.get(k),
                        scaling == null ? 0 : scaling.means()[k],
                        scaling == null ? 1 : scaling.deviations()[k]))
                .toList();
    }

    private static String shown(List<String> names) {
        return names.stream().limit(MOST_NAMES_SHOWN).map(Rejection::quote).collect(Collectors.joining(", "))
                + (names.size() > MOST_NAMES_SHOWN ? " and " + (names.size() - MOST_NAMES_SHOWN) + " more" : "");
    }
}
