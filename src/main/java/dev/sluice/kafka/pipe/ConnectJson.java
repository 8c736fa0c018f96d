package dev.sluice.kafka.pipe;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.data.formats.JsonRows;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;

/** JSON with its schema, as Connect's JsonConverter reads it at its defaults. */
final class ConnectJson {
    private static final Set<String> TIMES = Set.of("time", "since");
    private static final Map<Schema, ObjectNode> SCHEMAS = new ConcurrentHashMap<>();

    private ConnectJson() {}

    static byte[] of(Schema schema, ObjectNode payload) {
        ObjectNode whole = JsonNodeFactory.instance.objectNode();
        whole.set("schema", SCHEMAS.computeIfAbsent(schema, ConnectJson::described));
        return Ledger.json(whole.set("payload", payload));
    }

    static boolean hasSchema(byte[] key) {
        try {
            JsonNode json = JsonRows.JSON.readTree(key);
            return json.size() == 2 && json.path("schema").has("type") && json.has("payload");
        } catch (IOException e) {
            return false;
        }
    }

    private static ObjectNode described(Schema declared) {
        Schema schema = declared.isUnion() ? declared.getTypes().get(1) : declared;
        ObjectNode node = JsonNodeFactory.instance.objectNode();
        switch (schema.getType()) {
            case RECORD -> {
                ArrayNode fields = node.put("type", "struct")
                        .put("name", schema.getFullName())
                        .putArray("fields");
                for (Schema.Field field : schema.getFields()) {
                    ObjectNode type = described(field.schema()).put("field", field.name());
                    fields.add(
                            TIMES.contains(field.name())
                                    ? type.put("name", "org.apache.kafka.connect.data.Timestamp")
                                            .put("version", 1)
                                    : type);
                }
            }
            case ARRAY -> node.put("type", "array").set("items", described(schema.getElementType()));
            case INT -> node.put("type", "int32");
            case LONG -> node.put("type", "int64");
            default -> node.put("type", schema.getName());
        }
        return node.put("optional", declared.isUnion());
    }
}
