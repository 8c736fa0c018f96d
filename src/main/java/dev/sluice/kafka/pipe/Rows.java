package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.wire.ClusterEvent;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Writes the records of the three topics, as JSON or as Avro. */
record Rows(Plan plan, boolean avro, Outbox outbox) {
    private static final Schema MEMBER = begin("Member").requiredLong("cluster").endRecord();
    private static final Schema CLUSTER = described(begin("ClusterDescription").requiredLong("cluster"));
    private static final Schema EVENT = described(begin("DescribedEvent")
            .requiredString("kind")
            .requiredLong("cluster")
            .optionalLong("other"));

    /** Where the key is the id, the row goes to the record's own partition, whatever chose that. So the two topics join. */
    void member(String id, Ledger.@Nullable Origin origin, @Nullable Long cluster) {
        boolean joins = origin != null && plan.fields().idColumn() == null;
        byte[] key = origin != null && joins && origin.key() != null ? origin.key() : id.getBytes(UTF_8);
        outbox.send(new ProducerRecord<>(
                plan.members(),
                origin != null && joins ? origin.partition() : null,
                key,
                cluster == null ? null : value(plan.members(), MEMBER, cluster)));
    }

    void cluster(long id, Ledger.@Nullable About about) {
        outbox.send(new ProducerRecord<>(
                plan.descriptions(),
                key(id),
                about == null
                        ? null
                        : value(plan.descriptions(), CLUSTER, id, about.points(), about.examples(), about.words())));
    }

    void event(ClusterEvent event, Ledger.About about) {
        outbox.send(new ProducerRecord<>(
                plan.events(),
                key(event.getCluster()),
                value(
                        plan.events(),
                        EVENT,
                        event.getKind().name(),
                        event.getCluster(),
                        event.getOther(),
                        about.points(),
                        about.examples(),
                        about.words())));
    }

    private byte[] value(String topic, Schema schema, @Nullable Object... values) {
        if (avro) {
            GenericRecord record = new GenericData.Record(schema);
            IntStream.range(0, values.length).forEach(at -> record.put(at, values[at]));
            return outbox.codec.encodeGeneric(topic, record);
        }
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        schema.getFields().forEach(field -> json.putPOJO(field.name(), values[field.pos()]));
        return Ledger.json(json);
    }

    private static byte[] key(long cluster) {
        return String.valueOf(cluster).getBytes(UTF_8);
    }

    private static SchemaBuilder.FieldAssembler<Schema> begin(String name) {
        return SchemaBuilder.record(name).namespace("dev.sluice.pipe").fields();
    }

    private static Schema described(SchemaBuilder.FieldAssembler<Schema> fields) {
        Schema texts = SchemaBuilder.array().items().stringType();
        return fields.requiredInt("points")
                .name("examples")
                .type(texts)
                .noDefault()
                .name("words")
                .type(texts)
                .noDefault()
                .endRecord();
    }
}
