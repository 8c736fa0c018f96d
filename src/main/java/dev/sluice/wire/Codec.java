package dev.sluice.wire;

import dev.sluice.kafka.protocol.HeaderNames;
import dev.sluice.kafka.protocol.NotAvro;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryDecoder;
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
 * in any version of the schemas. The first byte tells them apart: in bare Avro it begins the length of {@code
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

    private static final int CONFLUENT_GUID_BYTES = 17;

    static {
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getPackageName().equals("dev.sluice.wire")));
    }

    private final @Nullable SchemaRegistry registry;
    private final SpecificData model = new SpecificData(Codec.class.getClassLoader());
    private final Map<Long, Schema> byFingerprint = new HashMap<>();
    private final Map<List<Object>, SpecificDatumReader<Object>> readers = new ConcurrentHashMap<>();

    private final Map<Schema, KnownSchemas.Version> others = new ConcurrentHashMap<>();
    private final Map<Schema, Boolean> ours = new ConcurrentHashMap<>();

    /** A codec without a registry. */
    public Codec() {
        this(null, List.of());
    }

    /** The other schemas are those, such as newer ones, that single-object messages may also have been written with. */
    public Codec(@Nullable SchemaRegistry registry, Collection<Schema> otherSchemas) {
        this.registry = registry;
        // The fast reader boxes every array of doubles.
        model.setFastReaderEnabled(false);
        otherSchemas.forEach(schema -> byFingerprint.put(SchemaNormalization.parsingFingerprint64(schema), schema));
        KnownSchemas.all().forEach(version -> byFingerprint.put(version.fingerprint(), version.schema()));
    }

    /**
     * Makes sure that {@link #encode} will not need the registry for this topic and schema.
     *
     * @throws RegistryUnavailableException if it cannot be reached
     */
    public void register(String topic, Schema schema) {
        if (registry != null) {
            registry.idOf(topic, KnownSchemas.first(schema));
        }
    }

    /** Writes the oldest version of the message's schema that loses nothing, which older readers may know. */
    public byte[] encode(String topic, SpecificRecord message) {
        KnownSchemas.Version version = KnownSchemas.oldestThatHolds(message);
        ByteArrayOutputStream bytes = framed(topic, version);
        try {
            BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(bytes, null);
            List<Schema.Field> fields = message.getSchema().getFields();
            for (Schema.Field field :
                    fields.subList(0, version.schema().getFields().size())) {
                new SpecificDatumWriter<>(field.schema(), model).write(message.get(field.pos()), encoder);
            }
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
        return decode(bytes, Map.of(), type);
    }

    /** As {@link #decode(byte[], Class)}, for a record whose headers may name the schema of a value that has no framing. */
    public <T extends SpecificRecord> T decode(byte @Nullable [] bytes, Map<String, byte[]> headers, Class<T> type) {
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
        Schema named = registry == null ? null : headerSchema(registry, headers);
        if (named != null) {
            return read(bytes, 0, named, type);
        }
        // Each version is longer than the one before, so at most one accounts for all the bytes.
        String cause = "";
        for (KnownSchemas.Version version : KnownSchemas.versionsOf(model.getSchema(type))) {
            try {
                return read(bytes, 0, version.schema(), type);
            } catch (MalformedMessageException e) {
                cause = cause.isEmpty() ? String.valueOf(e.getMessage()) : cause;
            }
        }
        String hint = registry == null && !headers.isEmpty()
                ? "; a schema id in its record's headers needs registry.url"
                : "";
        throw new MalformedMessageException(
                "the value has no header and is not a bare Avro " + type.getSimpleName() + ": " + cause + hint);
    }

    /** A record of any schema, in the same framing as the messages. */
    public byte[] encodeGeneric(String topic, GenericRecord record) {
        ByteArrayOutputStream bytes = framed(
                topic,
                others.computeIfAbsent(record.getSchema(), schema -> KnownSchemas.Version.of(schema.toString())));
        try {
            new GenericDatumWriter<>(record.getSchema())
                    .write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** A value of the schema that its framing or its record's headers name, or nothing if they name none. It throws as {@code decode} does. */
    public Optional<Object> decodeGeneric(byte[] bytes, Map<String, byte[]> headers) {
        Schema named = registry == null ? null : headerSchema(registry, headers);
        Schema schema = named != null ? named : framedSchema(bytes);
        if (schema == null) {
            return Optional.empty();
        }
        int offset = named != null ? 0 : bytes[0] == CONFLUENT_MAGIC ? CONFLUENT_HEADER : SINGLE_OBJECT_HEADER;
        if (SchemaRegistry.OTHER_TYPES.equals(schema.getType() == Schema.Type.FIXED ? schema.getNamespace() : null)) {
            return Optional.of(new NotAvro(schema.getName(), Arrays.copyOfRange(bytes, offset, bytes.length)));
        }
        BodyCheck.verify(schema, bytes, offset);
        try {
            return Optional.ofNullable(new GenericDatumReader<>(schema)
                    .read(null, DecoderFactory.get().binaryDecoder(bytes, offset, bytes.length - offset, null)));
        } catch (IOException | RuntimeException e) {
            throw new MalformedMessageException(
                    "the value cannot be read as a " + schema.getName() + ": " + e.getMessage());
        }
    }

    /** Whether the registry has the subject {@code TOPIC-key}. */
    public boolean hasKeySchema(String topic) {
        return registry != null && registry.hasSubject(topic + "-key");
    }

    /** Registers the schema of a key that {@link #decodeGeneric} reads under {@code TOPIC-key}, and returns whether the registry let it. */
    public boolean registerKey(String topic, byte[] key, Map<String, byte[]> headers) {
        Schema schema =
                registry == null ? null : headers.isEmpty() ? framedSchema(key) : headerSchema(registry, headers);
        return registry != null && schema != null && registry.register(topic + "-key", schema);
    }

    private @Nullable Schema framedSchema(byte[] bytes) {
        if (bytes.length > 0 && bytes[0] == CONFLUENT_MAGIC && registry == null) {
            throw new MalformedMessageException("the value has Confluent framing, and registry.url is not set");
        }
        return bytes.length == 0
                ? null
                : bytes[0] == CONFLUENT_MAGIC
                        ? confluentSchema(bytes)
                        : bytes[0] == SINGLE_OBJECT_MAGIC[0] ? singleObjectSchema(bytes) : null;
    }

    private ByteArrayOutputStream framed(String topic, KnownSchemas.Version version) {
        ByteBuffer header = registry == null
                ? ByteBuffer.allocate(SINGLE_OBJECT_HEADER)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .put(SINGLE_OBJECT_MAGIC)
                        .putLong(version.fingerprint())
                : ByteBuffer.allocate(CONFLUENT_HEADER).put(CONFLUENT_MAGIC).putInt(registry.idOf(topic, version));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
        bytes.writeBytes(header.array());
        return bytes;
    }

    private static @Nullable Schema headerSchema(SchemaRegistry registry, Map<String, byte[]> headers) {
        byte[] confluent = headers.get(HeaderNames.CONFLUENT_ID);
        if (confluent != null) {
            ByteBuffer id = ByteBuffer.wrap(confluent);
            if (confluent.length == CONFLUENT_HEADER && confluent[0] == CONFLUENT_MAGIC) {
                return registry.schema(id.getInt(1));
            }
            if (confluent.length == CONFLUENT_GUID_BYTES && confluent[0] == 1) {
                return registry.schema(new UUID(id.getLong(1), id.getLong(9)));
            }
            throw new MalformedMessageException(
                    "the header " + HeaderNames.CONFLUENT_ID + " holds neither an id nor a GUID");
        }
        for (String kind : HeaderNames.APICURIO_KINDS) {
            byte[] id = headers.get(HeaderNames.APICURIO + kind);
            if (id != null && id.length == Long.BYTES) {
                return registry.apicurioSchema(kind, ByteBuffer.wrap(id).getLong());
            }
        }
        return null;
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
        // Given the length, Avro checks it against the reader's types, and would refuse floats that become doubles.
        int length = bytes.length - offset;
        BinaryDecoder decoder = ours.computeIfAbsent(writer, KnownSchemas::isOurs)
                ? DecoderFactory.get().binaryDecoder(bytes, offset, length, null)
                : DecoderFactory.get()
                        .binaryDecoder(
                                new BufferedInputStream(new ByteArrayInputStream(bytes, offset, length), 1), null);
        try {
            return type.cast(reader.read(null, decoder));
        } catch (IOException | RuntimeException e) {
            throw new MalformedMessageException(
                    "the message cannot be read as a " + type.getSimpleName() + ": " + e.getMessage());
        }
    }
}
