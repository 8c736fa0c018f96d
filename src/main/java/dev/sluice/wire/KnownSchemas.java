package dev.sluice.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;

/** Every version of every message, from schemas/history, where a folder has the messages that changed in it. */
final class KnownSchemas {
    /** The newest directory under schemas/history. */
    private static final int NEWEST = 4;

    private static final List<String> MESSAGES = List.of(
            "DatasetChunk", "LambdaRequest", "ClusterAssignments", "SievingMetrics", "ClusterUpdate", "Receipt");

    /** By message, oldest first. */
    private static final Map<String, List<Version>> VERSIONS = load();

    /** A schema, with the text of its file. */
    record Version(Schema schema, String text, long fingerprint) {
        static Version of(String text) {
            Schema schema = new Schema.Parser().parse(text);
            return new Version(schema, text, SchemaNormalization.parsingFingerprint64(schema));
        }
    }

    private KnownSchemas() {}

    static List<Version> all() {
        return VERSIONS.values().stream().flatMap(List::stream).toList();
    }

    static boolean isOurs(Schema schema) {
        return VERSIONS.getOrDefault(schema.getName(), List.of()).stream()
                .anyMatch(version -> version.schema.equals(schema));
    }

    static Version first(Schema schema) {
        return versionsOf(schema).get(0);
    }

    /**
     * The oldest version that loses nothing of the message, so that older readers can read all that they could before.
     * Versions only add fields at a message's end, and a field that has its default need not be written.
     */
    static Version oldestThatHolds(SpecificRecord message) {
        List<Schema.Field> fields = message.getSchema().getFields();
        List<Version> versions = versionsOf(message.getSchema());
        return versions.stream()
                .filter(version -> fields.stream()
                        .skip(version.schema.getFields().size())
                        .allMatch(field -> message.get(field.pos()) instanceof List<?> list
                                ? list.isEmpty()
                                : Objects.equals(
                                        message.get(field.pos()),
                                        SpecificData.get().getDefaultValue(field))))
                .findFirst()
                .orElseThrow();
    }

    /** A schema that is no message of ours has just itself. */
    static List<Version> versionsOf(Schema schema) {
        List<Version> known = schema.getFullName().equals(KnownSchemas.class.getPackageName() + "." + schema.getName())
                ? VERSIONS.get(schema.getName())
                : null;
        return known != null ? known : List.of(Version.of(schema.toString()));
    }

    private static Map<String, List<Version>> load() {
        Map<String, List<Version>> versions = new HashMap<>();
        for (String name : MESSAGES) {
            for (int version = 1; version <= NEWEST; version++) {
                try (InputStream in =
                        KnownSchemas.class.getResourceAsStream("history/" + version + "/" + name + ".avsc")) {
                    if (in != null) {
                        versions.computeIfAbsent(name, unused -> new ArrayList<>())
                                .add(Version.of(new String(in.readAllBytes(), UTF_8)));
                    }
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
        }
        return versions;
    }
}
