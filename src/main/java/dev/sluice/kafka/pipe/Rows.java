package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.kafka.pipe.source.Decoder;
import dev.sluice.kafka.protocol.HeaderNames;
import dev.sluice.wire.ClusterEvent;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Writes the records of the pipe's topics: as JSON, as Avro, or as Connect's JSON with a schema. */
final class Rows {
    private static final Schema TEXTS = SchemaBuilder.array().items().stringType();
    private static final Schema MEMBER = begin("Member")
            .requiredLong("cluster")
            .optionalString("name")
            .optionalDouble("confidence")
            .optionalLong("time")
            .endRecord();
    private static final Schema CLUSTER = described(begin("ClusterDescription").requiredLong("cluster"))
            .optionalString("name")
            .optionalLong("theme")
            .name("themeWords")
            .type(TEXTS)
            .withDefault(List.of())
            .endRecord();
    private static final Schema EVENT = described(begin("DescribedEvent")
                    .requiredString("kind")
                    .requiredLong("cluster")
                    .optionalLong("other"))
            .optionalString("name")
            .optionalLong("time")
            .endRecord();
    private static final Schema SPIKE = begin("Spike")
            .requiredLong("cluster")
            .optionalString("name")
            .name("words")
            .type(TEXTS)
            .noDefault()
            .name("examples")
            .type(TEXTS)
            .noDefault()
            .requiredInt("records")
            .requiredDouble("expected")
            .requiredLong("since")
            .requiredLong("time")
            .endRecord();
    private static final Schema ID = begin("Id").requiredString("id").endRecord();
    private static final Schema CLUSTER_ID =
            begin("ClusterId").requiredLong("cluster").endRecord();

    private final Plan plan;
    private final Outbox outbox;
    private final Decoder decoder;
    private final boolean avro;
    private final byte[] writer;
    private final int partitions;
    private final Set<String> registeredKeys = new HashSet<>();

    Rows(PipeTopics cluster, Preparation preparation, Outbox outbox) throws InterruptedException {
        this.outbox = outbox;
        plan = cluster.plan();
        avro = preparation.avro();
        decoder = new Decoder(
                outbox.codec, Set.of(), preparation.framedKeys() ? Set.of(Decoder.Habit.FRAMED_KEYS) : Set.of());
        writer = cluster.state().getBytes(UTF_8);
        partitions = cluster.partitions(plan.members()).size();
    }

    Outbox outbox() {
        return outbox;
    }

    /** Where Kafka's default partitioner puts a row that is keyed by this id. */
    int partitionOf(String id) {
        return Utils.toPositive(Utils.murmur2(memberKey(id, null))) % partitions;
    }

    TableAudit.Place place(String id, Ledger.@Nullable Origin origin) {
        byte[] key = memberKey(id, origin == null || plan.fields().idColumn() != null ? null : origin.key());
        return new TableAudit.Place(
                plan.members(), origin == null ? partitionOf(id) : origin.partition() % partitions, Bytes.wrap(key));
    }

    TableAudit.Place place(long cluster) {
        return new TableAudit.Place(plan.descriptions(), 0, Bytes.wrap(key(cluster)));
    }

    /** Null removes the row. */
    TableAudit.Place member(String id, Ledger.@Nullable Origin origin, Ledger.@Nullable Member row) {
        TableAudit.Place place = place(id, origin);
        Headers headers = send(
                place,
                row == null
                        ? null
                        : value(plan.members(), MEMBER, row.cluster(), row.name(), row.confidence(), row.time()));
        if (origin != null
                && origin.key() != null
                && plan.fields().idColumn() == null
                && !plan.fields().connect()) {
            HeaderNames.keySchemaHeader(origin.keySchema())
                    .ifPresent(header -> headers.add(header.getKey(), header.getValue()));
            registerKey(origin.key(), origin.keySchema(), HeaderNames.schemaOf(headers, true));
        }
        return place;
    }

    /** Null removes the row. */
    TableAudit.Place cluster(long id, Ledger.@Nullable About about) {
        TableAudit.Place place = place(id);
        send(
                place,
                about == null
                        ? null
                        : value(
                                plan.descriptions(),
                                CLUSTER,
                                id,
                                about.points(),
                                about.examples(),
                                about.words(),
                                about.name(),
                                about.theme(),
                                about.themeWords()));
        return place;
    }

    void event(ClusterEvent event, Ledger.About about) {
        outbox.send(new ProducerRecord<>(
                plan.events(),
                0,
                key(event.getCluster()),
                value(
                        plan.events(),
                        EVENT,
                        event.getKind().name(),
                        event.getCluster(),
                        event.getOther(),
                        about.points(),
                        about.examples(),
                        about.words(),
                        about.name(),
                        System.currentTimeMillis())));
    }

    void spike(Ledger.Spike spike) {
        outbox.send(new ProducerRecord<>(
                plan.spikes(),
                0,
                key(spike.cluster()),
                value(
                        plan.spikes(),
                        SPIKE,
                        spike.cluster(),
                        spike.name(),
                        spike.words(),
                        spike.examples(),
                        spike.records(),
                        spike.expected(),
                        spike.since(),
                        spike.time())));
    }

    void remove(TableAudit.Place place) {
        send(place, null);
    }

    private Headers send(TableAudit.Place place, byte @Nullable [] value) {
        ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(
                place.topic(), place.partition(), place.key().get(), value);
        outbox.send(record);
        return record.headers().add(TableAudit.WRITER, writer);
    }

    /** Connect's Avro converter looks a key's schema up under the topic that it reads. */
    private void registerKey(byte[] key, @Nullable String header, Map<String, byte[]> headers) {
        String schema = header != null
                ? header
                : key.length > 0 && key[0] == 0 ? HexFormat.of().formatHex(key, 0, Math.min(key.length, 5)) : "";
        if (!schema.isEmpty() && !registeredKeys.contains(schema) && decoder.isAvro(key, headers)) {
            if (!outbox.codec.registerKey(plan.members(), key, headers)) {
                LoggerFactory.getLogger(Pipe.class)
                        .warn(
                                "The registry refuses the subject {}-key, which Connect's Avro converter needs",
                                plan.members());
            }
            registeredKeys.add(schema);
        }
    }

    /** A source key that is Connect's JSON keeps its fields and their types, so that a sink's table joins the source's. */
    private byte[] memberKey(String id, byte @Nullable [] sourceKey) {
        if (plan.fields().connect()) {
            return sourceKey != null && ConnectJson.hasSchema(sourceKey) ? sourceKey : ConnectJson.of(ID, json(ID, id));
        }
        return sourceKey != null ? sourceKey : id.getBytes(UTF_8);
    }

    private byte[] key(long cluster) {
        return plan.fields().connect()
                ? ConnectJson.of(CLUSTER_ID, json(CLUSTER_ID, cluster))
                : String.valueOf(cluster).getBytes(UTF_8);
    }

    private byte[] value(String topic, Schema schema, @Nullable Object... values) {
        if (plan.fields().connect()) {
            return ConnectJson.of(schema, json(schema, values));
        }
        if (!avro) {
            return Ledger.json(json(schema, values));
        }
        GenericRecord record = new GenericData.Record(schema);
        IntStream.range(0, values.length).forEach(at -> record.put(at, values[at]));
        return outbox.codec.encodeGeneric(topic, record);
    }

    private static ObjectNode json(Schema schema, @Nullable Object... values) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        schema.getFields().forEach(field -> json.putPOJO(field.name(), values[field.pos()]));
        return json;
    }

    private static SchemaBuilder.FieldAssembler<Schema> begin(String name) {
        return SchemaBuilder.record(name).namespace("dev.sluice.pipe").fields();
    }

    private static SchemaBuilder.FieldAssembler<Schema> described(SchemaBuilder.FieldAssembler<Schema> fields) {
        return fields.requiredInt("points")
                .name("examples")
                .type(TEXTS)
                .noDefault()
                .name("words")
                .type(TEXTS)
                .noDefault();
    }
}
