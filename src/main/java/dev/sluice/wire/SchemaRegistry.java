package dev.sluice.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.wire.RegistryHttp.Answer;
import dev.sluice.wire.RegistryHttp.Call;
import java.net.URI;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;

/** A Confluent-compatible schema registry, for a {@link Codec}. Subjects are named {@code TOPIC-value}. */
public final class SchemaRegistry {
    /** The namespace of the empty schemas that stand for those that are not Avro, under the names of their types. */
    static final String OTHER_TYPES = "dev.sluice.other";

    /** An id that is not there is not asked for again for so long. */
    private static final long ABSENCE_NANOS = TimeUnit.SECONDS.toNanos(10);

    private static final int MOST_ABSENT = 10_000;
    private static final int SCHEMA_NOT_FOUND = 40403;

    private final RegistryHttp http;
    private final Map<String, Schema> schemas = new ConcurrentHashMap<>();
    private final Map<String, Integer> ids = new ConcurrentHashMap<>();

    private final Map<String, Long> absentSince = new ConcurrentHashMap<>();

    private SchemaRegistry(URI url, Supplier<String> authorization) {
        http = new RegistryHttp(url, authorization);
    }

    public static SchemaRegistry at(URI url) {
        return new SchemaRegistry(url, () -> "");
    }

    public static SchemaRegistry withPassword(URI url, String user, String password) {
        return withChangingPassword(url, user, () -> password);
    }

    /** The password is asked for at each call. */
    public static SchemaRegistry withChangingPassword(URI url, String user, Supplier<String> password) {
        return new SchemaRegistry(
                url,
                () -> "Basic " + Base64.getEncoder().encodeToString((user + ":" + password.get()).getBytes(UTF_8)));
    }

    public static SchemaRegistry withToken(URI url, String token) {
        return withChangingToken(url, () -> token);
    }

    /** The token is asked for at each call. */
    public static SchemaRegistry withChangingToken(URI url, Supplier<String> token) {
        return new SchemaRegistry(url, () -> "Bearer " + token.get());
    }

    /** The schema's id under the topic's subject. It is registered only if it is not there, which needs more rights. */
    int idOf(String topic, KnownSchemas.Version schema) {
        return ids.computeIfAbsent(topic + " " + schema.fingerprint(), unused -> {
            String subject = http.base + "/subjects/" + topic + "-value";
            String body = RegistryHttp.JSON
                    .createObjectNode()
                    .put("schema", schema.text())
                    .toString();
            Call lookUp = new Call(subject, body);
            JsonNode found = http.send(lookUp).json();
            if (found.has("id")) {
                http.allowed(lookUp);
                return found.get("id").asInt();
            }
            return sameEncoding(subject, schema.fingerprint()).orElseGet(() -> {
                Answer answer = http.send(new Call(subject + "/versions", body));
                if (!answer.json().has("id")) {
                    throw http.refused(answer.status(), "registering " + topic + "-value");
                }
                http.allowed(lookUp);
                return answer.json().get("id").asInt();
            });
        });
    }

    boolean hasSubject(String subject) {
        return http.send(new Call(http.base + "/subjects/" + subject + "/versions", null))
                .isSuccess();
    }

    /** Returns whether the subject has the schema now. */
    boolean register(String subject, Schema schema) {
        String body = RegistryHttp.JSON
                .createObjectNode()
                .put("schema", schema.toString())
                .toString();
        String url = http.base + "/subjects/" + subject;
        return http.send(new Call(url, body)).json().has("id")
                || http.send(new Call(url + "/versions", body)).json().has("id");
    }

    Schema schema(long id) {
        return fetch(http.base + "/schemas/ids/" + id, "the id " + id);
    }

    Schema schema(UUID guid) {
        return fetch(http.base + "/schemas/guids/" + guid, "the GUID " + guid);
    }

    /** Apicurio's own ids, of the kind {@code globalId} or {@code contentId}, which only its own API resolves. */
    Schema apicurioSchema(String kind, long id) {
        Matcher root = Pattern.compile("(.*/apis)/ccompat/v\\d+").matcher(http.base);
        if (!root.matches()) {
            throw new MalformedMessageException("a header names Apicurio's " + kind + " " + id
                    + ", but registry.url does not end in /apis/ccompat/vN");
        }
        return fetch(root.group(1) + "/registry/v2/ids/" + kind + "s/" + id, "the " + kind + " " + id);
    }

    /** A registered version that differs only in what no encoding depends on: layout, docs and Java's hints. */
    private Optional<Integer> sameEncoding(String subject, long fingerprint) {
        Answer versions = http.send(new Call(subject + "/versions", null));
        for (JsonNode version : versions.isSuccess() ? versions.json() : List.<JsonNode>of()) {
            Call read = new Call(subject + "/versions/" + version.asInt(), null);
            JsonNode entry = http.send(read).json();
            Optional<Long> found = parse(entry.path("schema").asText()).map(SchemaNormalization::parsingFingerprint64);
            if (entry.has("id") && found.equals(Optional.of(fingerprint))) {
                http.allowed(read);
                return Optional.of(entry.get("id").asInt());
            }
        }
        return Optional.empty();
    }

    private Schema fetch(String url, String name) {
        return schemas.computeIfAbsent(url, unused -> {
            Call call = new Call(url, null);
            MalformedMessageException absent =
                    new MalformedMessageException("the schema registry has no schema with " + name);
            Long since = absentSince.get(url);
            if (since != null && System.nanoTime() - since < ABSENCE_NANOS) {
                throw absent;
            }
            Answer answer = http.send(call);
            if (answer.json().path("error_code").asInt() == SCHEMA_NOT_FOUND) {
                if (absentSince.size() > MOST_ABSENT) {
                    absentSince.clear();
                }
                absentSince.put(url, System.nanoTime());
                throw absent;
            }
            answer = answer.isSuccess() ? answer : http.confirm(call, answer);
            if (!answer.isSuccess()) {
                throw new MalformedMessageException(
                        "the schema registry refuses the schema with " + name + ": HTTP " + answer.status());
            }
            JsonNode json = answer.json();
            boolean wrapped = url.startsWith(http.base + "/schemas/");
            if (wrapped && !json.has("schema")) {
                throw http.unavailable("its answer holds no schema; check registry.url");
            }
            String type = json.path("schemaType").asText("AVRO");
            if (wrapped && !type.equals("AVRO") && type.matches("[A-Z]+")) {
                return Schema.createFixed(type, null, OTHER_TYPES, 0);
            }
            return parse(wrapped ? json.get("schema").asText() : answer.body())
                    .orElseThrow(() -> new MalformedMessageException(
                            "the schema with " + name + " is not a self-contained Avro schema"));
        });
    }

    private static Optional<Schema> parse(String text) {
        try {
            return Optional.of(new Schema.Parser().parse(text));
        } catch (RuntimeException e) {
            return Optional.empty();
        }
    }
}
