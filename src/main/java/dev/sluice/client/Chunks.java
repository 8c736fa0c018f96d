package dev.sluice.client;

import dev.sluice.wire.Assigned;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.Point;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;

/** Cuts a batch into chunks that fit a default broker. */
final class Chunks {
    private static final int CHUNK_BYTES = 500_000;

    private Chunks() {}

    static List<DatasetChunk> of(DatasetChunk whole) {
        List<List<Point>> points = runs(
                whole.getPoints(),
                point -> bytes(point.getId()) + 8 + 8 * point.getValues().size());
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
                    index == 0 && whole.getStandardize()));
            row += own.size();
        }
        return chunks;
    }

    /** The points of one request each. */
    static List<List<List<Double>>> toAssign(double[][] points) {
        return runs(
                Arrays.stream(points)
                        .map(point -> Arrays.stream(point).boxed().toList())
                        .toList(),
                point -> Math.max(CHUNK_BYTES / Assigned.MOST_POINTS, 8 * point.size() + 4));
    }

    private static int bytes(String id) {
        return 3 * id.length() + 8;
    }

    private static <T> List<List<T>> runs(List<T> items, ToIntFunction<T> bytes) {
        List<List<T>> runs = new ArrayList<>();
        for (int start = 0, end = 0; start < items.size(); start = end) {
            for (int used = 0; end < items.size() && used < CHUNK_BYTES; end++) {
                used += bytes.applyAsInt(items.get(end));
            }
            runs.add(items.subList(start, end));
        }
        return runs;
    }
}
