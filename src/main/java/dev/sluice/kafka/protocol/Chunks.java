package dev.sluice.kafka.protocol;

import dev.sluice.core.graph.Matrix;
import dev.sluice.wire.Assigned;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.NameEdit;
import dev.sluice.wire.Point;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** Cuts a batch into chunks that fit a default broker. */
public final class Chunks {
    private static final int CHUNK_BYTES = 500_000;

    private Chunks() {}

    /** Each chunk is made when it is asked for. Its coordinates go as floats if that loses nothing. */
    public static List<DatasetChunk> of(DatasetChunk whole) {
        List<Point> all =
                whole.getFloats() != null && whole.getFloats().hasRemaining() ? unpacked(whole) : whole.getPoints();
        List<List<Point>> points = runs(
                all, point -> bytes(point.getId()) + 8 + 8 * point.getValues().size());
        List<List<String>> deletions = runs(whole.getDeleteIds(), Chunks::bytes);
        int count = Math.max(1, points.size() + deletions.size());
        if (!whole.getWeights().isEmpty()
                && whole.getWeights().size() != whole.getPoints().size()) {
            throw new IllegalArgumentException("there are " + whole.getWeights().size() + " weights for "
                    + whole.getPoints().size() + " points");
        }
        List<DatasetChunk> chunks = new ArrayList<>();
        for (int index = 0, row = 0; index < count; index++) {
            int deletion = index - points.size();
            List<Point> own = deletion < 0 ? points.get(index) : List.of();
            chunks.add(new DatasetChunk(
                    whole.getStreamId(),
                    whole.getBatchId(),
                    index,
                    count,
                    whole.getMode(),
                    own,
                    deletion >= 0 && deletion < deletions.size() ? deletions.get(deletion) : List.of(),
                    whole.getWindowPoints(),
                    whole.getWindowMs(),
                    whole.getWeights().isEmpty()
                            ? List.of()
                            : whole.getWeights().subList(row, row + own.size()),
                    index == 0 ? whole.getColumns() : List.of(),
                    index == 0 ? whole.getMetric() : null,
                    index == 0 && whole.getStandardize(),
                    null,
                    whole.getModel(),
                    whole.getOwner()));
            row += own.size();
        }
        return new AbstractList<>() {
            @Override
            public DatasetChunk get(int index) {
                return packed(chunks.get(index));
            }

            @Override
            public int size() {
                return count;
            }
        };
    }

    /** The chunks of an upsert whose points, by id, are each a float[] or a double[]. Floats are copied once, into the chunk. */
    public static List<DatasetChunk> of(DatasetChunk rest, Map<String, Object> points, int chunkBytes) {
        List<List<Map.Entry<String, Object>>> runs = runs(
                List.copyOf(points.entrySet()),
                point -> bytes(point.getKey())
                        + (point.getValue() instanceof float[] floats
                                ? Float.BYTES * floats.length
                                : Double.BYTES * ((double[]) point.getValue()).length),
                chunkBytes);
        List<List<String>> deletions = runs(rest.getDeleteIds(), Chunks::bytes, chunkBytes);
        int count = Math.max(1, runs.size() + deletions.size());
        DatasetChunk empty = DatasetChunk.newBuilder(rest)
                .setDeleteIds(List.of())
                .setCount(count)
                .build();
        List<DatasetChunk> chunks = new ArrayList<>();
        for (int index = 0; index < count; index++) {
            DatasetChunk chunk = DatasetChunk.newBuilder(empty).setIndex(index).build();
            if (index < runs.size()) {
                fill(chunk, runs.get(index));
            } else if (!deletions.isEmpty()) {
                chunk.setDeleteIds(deletions.get(index - runs.size()));
            }
            chunks.add(chunk);
        }
        return chunks;
    }

    private static void fill(DatasetChunk chunk, List<Map.Entry<String, Object>> points) {
        boolean floats = points.stream().allMatch(point -> point.getValue() instanceof float[]);
        Matrix rows = Matrix.ofArrays(points.stream().map(Map.Entry::getValue).toArray());
        chunk.setPoints(IntStream.range(0, points.size())
                .mapToObj(at -> new Point(
                        points.get(at).getKey(),
                        floats ? List.of() : Arrays.stream(rows.row(at)).boxed().toList()))
                .toList());
        if (floats) {
            ByteBuffer packed = ByteBuffer.allocate(Float.BYTES * rows.dimension() * rows.count())
                    .order(ByteOrder.LITTLE_ENDIAN);
            FloatBuffer view = packed.asFloatBuffer();
            points.forEach(point -> view.put((float[]) point.getValue()));
            chunk.setFloats(packed);
        }
    }

    /** A view of the array, whose numbers are boxed only while they are read. */
    public static List<Double> view(IntToDoubleFunction values, int size) {
        return new AbstractList<>() {
            @Override
            public Double get(int index) {
                return values.applyAsDouble(Objects.checkIndex(index, size));
            }

            @Override
            public int size() {
                return size;
            }
        };
    }

    private static List<Point> unpacked(DatasetChunk whole) {
        FloatBuffer floats =
                whole.getFloats().slice().order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
        int count = whole.getPoints().size();
        if (count == 0 || whole.getFloats().remaining() % (Float.BYTES * (long) count) != 0) {
            throw new IllegalArgumentException(
                    "floats has " + whole.getFloats().remaining() + " bytes for " + count + " points");
        }
        int d = floats.remaining() / count;
        return IntStream.range(0, count)
                .mapToObj(row -> new Point(whole.getPoints().get(row).getId(), view(k -> floats.get(row * d + k), d)))
                .toList();
    }

    private static DatasetChunk packed(DatasetChunk chunk) {
        List<Point> points = chunk.getPoints();
        int d = points.isEmpty() ? 0 : points.get(0).getValues().size();
        ByteBuffer floats = ByteBuffer.allocate(Float.BYTES * d * points.size()).order(ByteOrder.LITTLE_ENDIAN);
        for (Point point : points) {
            List<Double> values = point.getValues();
            double[] row = new double[values.size()];
            Arrays.setAll(row, values::get);
            Optional<float[]> same = Matrix.asFloats(row);
            if (same.isEmpty() || row.length != d) {
                return chunk;
            }
            floats.asFloatBuffer().put(same.get());
            floats.position(floats.position() + Float.BYTES * d);
        }
        return new DatasetChunk(
                chunk.getStreamId(),
                chunk.getBatchId(),
                chunk.getIndex(),
                chunk.getCount(),
                chunk.getMode(),
                points.stream()
                        .map(point -> new Point(point.getId(), List.of()))
                        .toList(),
                chunk.getDeleteIds(),
                chunk.getWindowPoints(),
                chunk.getWindowMs(),
                chunk.getWeights(),
                chunk.getColumns(),
                chunk.getMetric(),
                chunk.getStandardize(),
                floats.position() == 0 ? null : floats.flip(),
                chunk.getModel(),
                chunk.getOwner());
    }

    /** The ids of one request each. */
    public static List<List<String>> toLookUp(List<String> ids, int most) {
        return runs(ids, id -> Math.max(CHUNK_BYTES / most, bytes(id)));
    }

    /** The edits of one request each. */
    public static List<List<NameEdit>> toEdit(List<NameEdit> edits) {
        return runs(edits, edit -> Math.max(CHUNK_BYTES / Assigned.MOST_POINTS, bytes(edit.getName() + edit.getId())));
    }

    /** The points of one request each. */
    public static List<List<List<Double>>> toAssign(double[][] points, int most) {
        return runs(
                Arrays.stream(points)
                        .map(point -> Arrays.stream(point).boxed().toList())
                        .toList(),
                point -> Math.max(CHUNK_BYTES / most, 8 * point.size() + 4));
    }

    private static int bytes(String id) {
        return 3 * id.length() + 8;
    }

    private static <T> List<List<T>> runs(List<T> items, ToIntFunction<T> bytes) {
        return runs(items, bytes, CHUNK_BYTES);
    }

    private static <T> List<List<T>> runs(List<T> items, ToIntFunction<T> bytes, int most) {
        List<List<T>> runs = new ArrayList<>();
        for (int start = 0, end = 0; start < items.size(); start = end) {
            for (int used = 0; end < items.size() && used < most; end++) {
                used += bytes.applyAsInt(items.get(end));
            }
            runs.add(items.subList(start, end));
        }
        return runs;
    }
}
