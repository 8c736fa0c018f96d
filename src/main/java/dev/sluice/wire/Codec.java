package dev.sluice.wire;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.ClassSecurityValidator;
import org.jspecify.annotations.Nullable;

/**
 * Messages to bytes and back. Safe for use by several threads.
 *
 * <p>It writes Avro's single-object encoding, or Confluent's framing if it has a registry. It reads both, and bare Avro
 * in the first version of the schemas. The first byte tells them apart: in bare Avro it begins the length of {@code
 * streamId}, which is neither 0 nor negative.
 *
 * <p>Avro refuses to build or read generated classes that it does not trust. The first use of this class, or of the
 * client, makes it trust this package beside whatever it trusted before.
 */
public final class Codec {
    private static final byte CONFLUENT_MAGIC = 0;
    private static final int CONFLUENT_HEADER = 5;
    private static final byte[] SINGLE_OBJECT_MAGIC = {(byte) 0xC3, 1};
    private static final int SINGLE_OBJECT_HEADER = 10;
    /** The newest directory under schemas/history. */
    private static final int SCHEMA_VERSION = 1;

    private static final List<String> MESSAGES = List.of(
            "DatasetChunk", "LambdaRequest", "ClusterAssignments", "SievingMetrics", "ClusterUpdate", "Receipt");

    static {
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getPackageName().equals("dev.sluice.wire")));
    }

    private final @Nullable SchemaRegistry registry;
    private final SpecificData model = new SpecificData(Codec.class.getClassLoader());
    private final Map<Long, Schema> byFingerprint = new HashMap<>();
    private final Map<String, Schema> firstVersions = new HashMap<>();
    private final Map<Schema, Long> fingerprints = new ConcurrentHashMap<>();
    private final Map<List<Object>, SpecificDatumReader<Object>> readers = new ConcurrentHashMap<>();

    /** A codec without a registry. */
    public Codec() {
        this(null, List.of());
    }

    /** The other schemas are those, such as newer ones, that single-object messages may also have been written with. */
    public Codec(@Nullable SchemaRegistry registry, Collection<Schema> otherSchemas) {
        this.registry = registry;
        // The fast reader boxes every array of doubles.
        model.setFastReaderEnabled(false);
        otherSchemas.forEach(schema -> byFingerprint.put(fingerprint(schema), schema));
        for (int version = 1; version <= SCHEMA_VERSION; version++) {
            for (String name : MESSAGES) {
                Schema schema = released(version, name);
                byFingerprint.put(fingerprint(schema), schema);
                firstVersions.putIfAbsent(name, schema);
            }
        }
    }

    /**
     * Makes sure that {@link #encode} will not need the registry for this topic and schema.
     *
     * @throws RegistryUnavailableException if it cannot be reached
     */
    public void register(String topic, Schema schema) {
        if (registry != null) {
            registry.idOf(topic, schema);
        }
    }

    public byte[] encode(String topic, SpecificRecord message) {
        Schema schema = message.getSchema();
        ByteBuffer header = registry == null
                ? ByteBuffer.allocate(SINGLE_OBJECT_HEADER)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .put(SINGLE_OBJECT_MAGIC)
                        .putLong(fingerprint(schema))
                : ByteBuffer.allocate(CONFLUENT_HEADER).put(CONFLUENT_MAGIC).putInt(registry.idOf(topic, schema));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
        bytes.writeBytes(header.array());
        try {
            BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(bytes, null);
            new SpecificDatumWriter<SpecificRecord>(schema, model).write(message, encoder);
            encoder.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /**
     * Reads a message of the given type.
     *
     * @throws MalformedMessageException if the bytes are anything else
     * @throws RegistryUnavailableException if their schema must be fetched and cannot be just now
     */
    public <T extends SpecificRecord> T decode(byte @Nullable [] bytes, Class<T> type) {
        if (bytes == null || bytes.length == 0) {
            throw new MalformedMessageException(bytes == null ? "the value is null" : "the value is empty");
        }
        if (bytes[0] == '{' || bytes[0] == '[') {
            throw new MalformedMessageException("the value looks like JSON text, not Avro");
        }
        if (bytes[0] == SINGLE_OBJECT_MAGIC[0]) {
            return read(bytes, SINGLE_OBJECT_HEADER, singleObjectSchema(bytes), type);
        }
        if (bytes[0] == CONFLUENT_MAGIC) {
            return read(bytes, CONFLUENT_HEADER, confluentSchema(bytes), type);
        }
        try {
            return read(bytes, 0, Objects.requireNonNull(firstVersions.get(type.getSimpleName())), type);
        } catch (MalformedMessageException e) {
            throw new MalformedMessageException(
                    "the value has no header and is not a bare Avro " + type.getSimpleName() + ": " + e.getMessage());
        }
    }

    private Schema singleObjectSchema(byte[] bytes) {
        if (bytes.length < SINGLE_OBJECT_HEADER || bytes[1] != SINGLE_OBJECT_MAGIC[1]) {
            throw new MalformedMessageException("the single-object header is damaged");
        }
        long fingerprint = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong(2);
        Schema schema = byFingerprint.get(fingerprint);
        if (schema == null) {
            throw new MalformedMessageException(
                    "unknown schema fingerprint %016x; a newer schema can be added with schema.dir"
                            .formatted(fingerprint));
        }
        return schema;
    }

    private Schema confluentSchema(byte[] bytes) {
        if (registry == null || bytes.length < CONFLUENT_HEADER) {
            throw new MalformedMessageException("the value begins with a zero byte: either its streamId is empty, or it"
                    + " has Confluent framing and " + (registry == null ? "registry.url is not set" : "is cut short"));
        }
        return registry.schema(ByteBuffer.wrap(bytes).getInt(1));
    }

    private <T> T read(byte[] bytes, int offset, Schema writer, Class<T> type) {
        if (!writer.getName().equals(type.getSimpleName())) {
            throw new MalformedMessageException(
                    "the message is a " + writer.getName() + ", where a " + type.getSimpleName() + " is expected");
        }
        BodyCheck.verify(writer, bytes, offset);
        SpecificDatumReader<Object> reader = readers.computeIfAbsent(
                List.of(writer, type), unused -> new SpecificDatumReader<>(writer, model.getSchema(type), model));
        try {
            return type.cast(
                    reader.read(null, DecoderFactory.get().binaryDecoder(bytes, offset, bytes.length - offset, null)));
        } catch (IOException | RuntimeException e) {
            throw new MalformedMessageException(
                    "the message cannot be read as a " + type.getSimpleName() + ": " + e.getMessage());
        }
    }

    private long fingerprint(Schema schema) {
        return fingerprints.computeIfAbsent(schema, SchemaNormalization::parsingFingerprint64);
    }

    private static Schema released(int version, String name) {
        String path = "history/" + version + "/" + name + ".avsc";
        try (InputStream in = Codec.class.getResourceAsStream(path)) {
            return new Schema.Parser().parse(Objects.requireNonNull(in, path));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
