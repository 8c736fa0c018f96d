package dev.sluice.kafka.worker.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.core.graph.Matrix;
import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.wire.Codec;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;

/**
 * The formats of all that the worker keeps in its stores and on its internal topic. Every value begins with the version
 * of the state in which its format first appeared. To change a format, give it a new version and go on reading the old one.
 */
public final class StoredValues {
    private static final byte FORMAT = 1;
    private static final byte SECOND = 2;
    private static final byte THIRD = 3;
    private static final byte NEWEST = 4;
    private static final byte CHUNK = 'C';
    private static final byte REQUEST = 'R';
    private static final int ROUTED_HEADER = 10;
    /** The routing topic and the stores must open without a registry. */
    private static final Codec CODEC = new Codec();

    private static final ObjectMapper JSON = new ObjectMapper();

    /** A message from the internal topic, with the record time that it came with. */
    public record Routed(SpecificRecord message, long time) {}

    /** Marks the records that the first version of the state did not have. */
    public interface Since2 extends Versioned {
        @Override
        default int format() {
            return SECOND;
        }
    }

    /** Marks those that the second did not have. */
    public interface Since3 extends Versioned {
        @Override
        default int format() {
            return THIRD;
        }
    }

    /** Marks those that the third did not have. */
    public interface Since4 extends Versioned {
        @Override
        default int format() {
            return NEWEST;
        }
    }

    /** A record that says which version of the state it needs. */
    public interface Versioned {
        int format();
    }

    private StoredValues() {}

    public static byte[] tally(long keys) {
        return ByteBuffer.allocate(9).put(SECOND).putLong(keys).array();
    }

    public static long toTally(byte[] bytes) {
        return open(bytes).getLong();
    }

    /** For small records, whose component names are part of the format. */
    public static byte[] json(Object value) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.write(value instanceof Versioned versioned ? versioned.format() : FORMAT);
        try {
            JSON.writeValue(bytes, value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    static <T> T fromJson(byte[] bytes, Class<T> type) {
        ByteBuffer body = open(bytes);
        try {
            return JSON.readValue(bytes, body.position(), body.remaining(), type);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static byte[] message(SpecificRecord message) {
        return CODEC.encode("", message);
    }

    public static <T extends SpecificRecord> T toMessage(byte[] bytes, Class<T> type) {
        return CODEC.decode(bytes, type);
    }

    public static byte[] routed(SpecificRecord message, long time) {
        byte[] body = message(message);
        return ByteBuffer.allocate(ROUTED_HEADER + body.length)
                .put(FORMAT)
                .put(message instanceof DatasetChunk ? CHUNK : REQUEST)
                .putLong(time)
                .put(body)
                .array();
    }

    public static Routed fromRouted(byte[] bytes) {
        ByteBuffer header = open(bytes);
        Class<? extends SpecificRecord> type = header.get() == CHUNK ? DatasetChunk.class : LambdaRequest.class;
        byte[] body = Arrays.copyOfRange(bytes, ROUTED_HEADER, bytes.length);
        return new Routed(toMessage(body, type), header.getLong());
    }

    static byte[] batch(Batch batch) {
        int dimension = batch.items().isEmpty() ? 0 : batch.items().get(0).dimension();
        byte[] ids = texts(batch.items().stream().map(Batch.Item::id).toList());
        byte[] deleted = texts(batch.deleteIds());
        // From version 2 on, each point has its weight after its time. In version 3 its coordinates are floats.
        boolean floats = dimension > 0 && batch.items().stream().allMatch(item -> item.values() instanceof float[]);
        boolean weighted = floats || batch.items().stream().anyMatch(item -> item.weight() != 1);
        int numbers = Math.multiplyExact(batch.items().size(), (floats ? 4 : 8) * dimension + (weighted ? 16 : 8));
        ByteBuffer out = ByteBuffer.allocate(5 + ids.length + deleted.length + numbers);
        out.put(floats ? THIRD : weighted ? SECOND : FORMAT)
                .put(ids)
                .put(deleted)
                .putInt(dimension);
        for (Batch.Item item : batch.items()) {
            out.putLong(item.time());
            if (weighted) {
                out.putDouble(item.weight());
            }
            if (floats) {
                out.asFloatBuffer().put((float[]) item.values());
                out.position(out.position() + 4 * dimension);
            } else {
                Arrays.stream(item.point()).forEach(out::putDouble);
            }
        }
        return out.array();
    }

    static Batch toBatch(byte[] bytes) {
        ByteBuffer in = open(bytes);
        List<String> ids = texts(in);
        List<String> deleted = texts(in);
        int dimension = in.getInt();
        List<Batch.Item> items = new ArrayList<>(ids.size());
        for (String id : ids) {
            long time = in.getLong();
            double weight = bytes[0] == FORMAT ? 1 : in.getDouble();
            items.add(new Batch.Item(
                    id, bytes[0] == THIRD ? floats(in, dimension) : doubles(in, dimension), weight, time));
        }
        return new Batch(items, deleted);
    }

    private static float[] floats(ByteBuffer in, int dimension) {
        float[] point = new float[dimension];
        in.asFloatBuffer().get(point);
        in.position(in.position() + 4 * dimension);
        return point;
    }

    private static Object doubles(ByteBuffer in, int dimension) {
        double[] point = new double[dimension];
        for (int k = 0; k < dimension; k++) {
            point[k] = in.getDouble();
        }
        return Matrix.compact(point);
    }

    static byte[] changes(Membership.Changes changes) {
        byte[] ids = texts(changes.ids());
        byte[] removed = texts(changes.removedIds());
        ByteBuffer out = ByteBuffer.allocate(1 + ids.length + removed.length + 8 * changes.clusters().length);
        out.put(FORMAT).put(ids).put(removed).asLongBuffer().put(changes.clusters());
        return out.array();
    }

    static Membership.Changes toChanges(byte[] bytes) {
        ByteBuffer in = open(bytes);
        List<String> ids = texts(in);
        List<String> removed = texts(in);
        long[] clusters = new long[ids.size()];
        in.asLongBuffer().get(clusters);
        return new Membership.Changes(ids, clusters, removed);
    }

    private static byte[] texts(List<String> texts) {
        List<byte[]> encoded = texts.stream().map(text -> text.getBytes(UTF_8)).toList();
        ByteBuffer out = ByteBuffer.allocate(
                4 + encoded.stream().mapToInt(text -> 4 + text.length).sum());
        out.putInt(encoded.size());
        encoded.forEach(text -> out.putInt(text.length).put(text));
        return out.array();
    }

    private static List<String> texts(ByteBuffer in) {
        String[] texts = new String[in.getInt()];
        for (int i = 0; i < texts.length; i++) {
            byte[] text = new byte[in.getInt()];
            in.get(text);
            texts[i] = new String(text, UTF_8);
        }
        return Arrays.asList(texts);
    }

    private static ByteBuffer open(byte[] bytes) {
        if (bytes[0] < FORMAT || bytes[0] > NEWEST) {
            throw new IllegalStateException("the stored state has format " + bytes[0]
                    + ", and this release reads up to " + NEWEST + ": run the newer release that wrote it");
        }
        return ByteBuffer.wrap(bytes, 1, bytes.length - 1);
    }
}
