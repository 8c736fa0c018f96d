package dev.sluice.kafka.worker.input;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Matrix;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Dataset;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.Point;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.WeightKind;
import dev.sluice.wire.WireOptions;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The checks that need only the message and the settings. Each throws a {@link Rejection} that names the field. */
public final class Validation {
    /** Whatever max.id.length says. Keys and every part of a result repeat ids, and must fit in a record with them. */
    private static final int LONGEST_ID = 20_000;

    private Validation() {}

    static void id(Settings settings, String field, String id) {
        if (id.isEmpty()) {
            throw Rejection.invalid(field + " is empty");
        }
        Rejection.checkLimit(settings, Setting.MAX_ID_LENGTH, id.length(), "the length of " + field);
        if (id.length() > LONGEST_ID) {
            throw Rejection.invalid("the length of %s is %d, and no id may be longer than %d"
                    .formatted(field, id.length(), LONGEST_ID));
        }
    }

    /** The chunk's changes, stamped with its record time. */
    public static Batch chunk(Settings settings, DatasetChunk chunk, long time) {
        if (chunk.getIndex() < 0 || chunk.getIndex() >= chunk.getCount()) {
            throw Rejection.invalid("index is %d and count is %d, but index must be from 0 to count - 1"
                    .formatted(chunk.getIndex(), chunk.getCount()));
        }
        if (Objects.requireNonNullElse(chunk.getWindowPoints(), 0) < 0
                || Objects.requireNonNullElse(chunk.getWindowMs(), 0L) < 0) {
            throw Rejection.invalid("windowPoints and windowMs cannot be negative");
        }
        Stream.of(chunk.getModel(), chunk.getOwner())
                .filter(Objects::nonNull)
                .forEach(text -> id(settings, "model or owner", text));
        if (chunk.getMode() != BatchMode.UPSERT && !chunk.getDeleteIds().isEmpty()) {
            throw Rejection.invalid("deleteIds needs the mode UPSERT");
        }
        if (chunk.getMode() == BatchMode.DELETE_STREAM && !chunk.getPoints().isEmpty()) {
            throw Rejection.invalid("a batch with the mode DELETE_STREAM cannot have points");
        }
        chunk.getDeleteIds().forEach(id -> id(settings, "an id in deleteIds", id));
        List<Double> weights = chunk.getWeights();
        if (!weights.isEmpty() && weights.size() != chunk.getPoints().size()) {
            throw Rejection.invalid("there are " + weights.size() + " weights for "
                    + chunk.getPoints().size() + " points");
        }
        weights.stream()
                .filter(weight -> !(weight >= 1e-15 && weight <= 1e15))
                .findFirst()
                .ifPresent(weight -> {
                    throw Rejection.invalid("a weight is " + weight + ", but must be from 1e-15 to 1e15");
                });
        List<Batch.Item> items = new ArrayList<>(chunk.getPoints().size());
        FloatBuffer floats = floats(chunk);
        int each = floats.remaining() / Math.max(1, chunk.getPoints().size());
        for (Point point : chunk.getPoints()) {
            id(settings, "a point's id", point.getId());
            Object values = each == 0 ? Matrix.compact(coordinates(point)) : coordinates(point, floats, each);
            items.add(new Batch.Item(point.getId(), values, weights.isEmpty() ? 1 : weights.get(items.size()), time));
            dimension(items.get(items.size() - 1), items.get(0).dimension(), "the chunk's first point has");
        }
        if (!items.isEmpty()) {
            Rejection.checkLimit(settings, Setting.MAX_DIMENSIONS, items.get(0).dimension(), "the dimension");
        }
        return new Batch(items, List.copyOf(chunk.getDeleteIds()));
    }

    /** An expected dimension of 0 is any. */
    public static void dimension(Batch.Item item, int expected, String whose) {
        if (expected != 0 && item.dimension() != expected) {
            throw Rejection.invalid("point %s has %d values, but %s %d"
                    .formatted(Rejection.quote(item.id()), item.dimension(), whose, expected));
        }
    }

    /** The request's options, within the worker's limits. */
    public static Options request(Settings settings, LambdaRequest request) {
        Rejection.checkLimit(settings, Setting.MAX_LAMBDAS, request.getLambdas().size(), "the number of lambdas");
        if (request.getAfterBatch() != null) {
            id(settings, "afterBatch", request.getAfterBatch());
        }
        if (request.getClusters() != null && !request.getLambdas().isEmpty()) {
            throw Rejection.invalid("give lambdas or clusters, not both");
        }
        if (request.getFind() && !request.getLambdas().isEmpty()) {
            throw Rejection.invalid("give lambdas or find, not both");
        }
        if (request.getAction() == RequestAction.FOLLOW && request.getLambdas().size() > 1) {
            throw Rejection.invalid("lambdas may hold only one value with the action FOLLOW");
        }
        if ((request.getNoise() && !request.getFind())
                || (request.getAction() != RequestAction.FOLLOW && (request.getNoise() || request.getWithDetails()))) {
            throw Rejection.invalid("noise needs find, and both noise and withDetails need the action FOLLOW");
        }
        if (request.getFirstClusterId() > Long.MAX_VALUE / 2) {
            throw Rejection.invalid("firstClusterId leaves no ids");
        }
        long allowedMs = 1000L * settings.number(Setting.MAX_SOLVE_SECONDS);
        long limitMs = Objects.requireNonNullElse(request.getTimeLimitMs(), allowedMs);
        Rejection.checkLimit(settings, Setting.MAX_SOLVE_SECONDS, (limitMs - 1) / 1000 + 1, "timeLimitMs in seconds");
        try {
            request.getLambdas().forEach(Goal::lambdas);
            if (request.getClusters() != null) {
                Goal.clusters(request.getClusters());
            }
            Options options = WireOptions.fromMessage(request.getOptions()).withTimeLimit(Duration.ofMillis(limitMs));
            Rejection.checkLimit(settings, Setting.MAX_NEIGHBORS, options.neighbors(), "neighbors");
            WeightKind weights = Objects.requireNonNullElse(
                    request.getWeights(), request.getFind() ? WeightKind.ADAPTIVE : WeightKind.GAUSSIAN);
            return options.withWeights(Options.Weights.valueOf(weights.name()))
                    .withThreads(Math.min(options.threads(), settings.solverThreads()));
        } catch (IllegalArgumentException e) {
            throw Rejection.invalid(String.valueOf(e.getMessage()));
        }
    }

    private static FloatBuffer floats(DatasetChunk chunk) {
        ByteBuffer packed = Objects.requireNonNullElse(chunk.getFloats(), ByteBuffer.allocate(0));
        int bytes = packed.remaining();
        int points = chunk.getPoints().size();
        if (bytes > 0 && (points == 0 || bytes % (Float.BYTES * (long) points) != 0)) {
            throw Rejection.invalid("floats has %d bytes, which is not the same number of floats for each of %d points"
                    .formatted(bytes, points));
        }
        return packed.slice().order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
    }

    private static float[] coordinates(Point point, FloatBuffer floats, int dimension) {
        if (!point.getValues().isEmpty()) {
            throw Rejection.invalid(
                    "point " + Rejection.quote(point.getId()) + " has values, though the chunk has floats");
        }
        float[] coordinates = new float[dimension];
        floats.get(coordinates);
        for (float value : coordinates) {
            if (!Float.isFinite(value)) {
                values(new double[] {value}, "point " + Rejection.quote(point.getId()));
            }
        }
        return coordinates;
    }

    private static double[] coordinates(Point point) {
        List<Double> values = point.getValues();
        if (values.isEmpty()) {
            throw Rejection.invalid("point " + Rejection.quote(point.getId()) + " has no values");
        }
        double[] coordinates = new double[values.size()];
        for (int k = 0; k < coordinates.length; k++) {
            coordinates[k] = values.get(k);
            if (!isAllowed(coordinates[k])) {
                values(coordinates, "point " + Rejection.quote(point.getId()));
            }
        }
        return coordinates;
    }

    public static void values(double[] point, String name) {
        for (double value : point) {
            if (!isAllowed(value)) {
                throw Rejection.invalid(name + " has the value " + value + "; values must be finite and within ±1e100");
            }
        }
    }

    private static boolean isAllowed(double value) {
        return Math.abs(value) <= Clusterer.LARGEST_COORDINATE;
    }

    /** For so many points, whose coordinates take so many bytes. A stream is solved in memory. */
    public static void size(Settings settings, String what, long points, long bytes) {
        Rejection.checkLimit(settings, Setting.MAX_POINTS, points, what + "'s number of points");
        Rejection.checkLimit(settings, Setting.MAX_STREAM_MB, bytes >> 20, what + "'s size in MB");
        Rejection.checkMemory(settings, 2 * Dataset.estimateBytes(points, bytes), what);
    }
}
