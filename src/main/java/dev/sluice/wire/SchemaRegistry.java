package dev.sluice.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** A Confluent-compatible schema registry, for a {@link Codec}. Subjects are named {@code TOPIC-value}. */
public final class SchemaRegistry {
    private static final Duration TIMEOUT = Duration.ofSeconds(2);
    /** After a failure, calls fail at once for this long, so that an outage does not stall their threads. */
    private static final Duration PAUSE = Duration.ofSeconds(3);

    private static final String CONTENT_TYPE = "application/vnd.schemaregistry.v1+json";
    private static final int SCHEMA_NOT_FOUND = 40403;
    private static final ObjectMapper JSON = new ObjectMapper();

    private final String base;
    private final @Nullable String authorization;
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();
    private final Map<Integer, Schema> schemas = new ConcurrentHashMap<>();
    private final Map<String, Integer> ids = new ConcurrentHashMap<>();
    private volatile long pausedUntil = System.nanoTime();
    private volatile String lastFailure = "";

    private SchemaRegistry(URI url, @Nullable String authorization) {
        if (url.getHost() == null
                || url.getUserInfo() != null
                || !String.valueOf(url.getScheme()).matches("https?")) {
            throw new IllegalArgumentException("registry.url must be an http or https URL without credentials");
        }
        base = url.toString().replaceAll("/+$", "");
        this.authorization = authorization;
    }

    public static SchemaRegistry at(URI url) {
        return new SchemaRegistry(url, null);
    }

    public static SchemaRegistry withPassword(URI url, String user, String password) {
        return new SchemaRegistry(
                url, "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8)));
    }

    public static SchemaRegistry withToken(URI url, String token) {
        return new SchemaRegistry(url, "Bearer " + token);
    }

    /** The schema's id under the topic's subject. It is registered only if it is not there, which needs more rights. */
    int idOf(String topic, Schema schema) {
        return ids.computeIfAbsent(topic + " " + schema.getFullName(), unused -> {
            String body =
                    JSON.createObjectNode().put("schema", schema.toString()).toString();
            String subject = "/subjects/" + topic + "-value";
            JsonNode answer = call(subject, body);
            if (!answer.has("id")) {
                answer = call(subject + "/versions", body);
            }
            if (!answer.has("id")) {
                throw unavailable("it did not register " + subject);
            }
            return answer.get("id").asInt();
        });
    }

    Schema schema(int id) {
        return schemas.computeIfAbsent(id, unused -> {
            JsonNode answer = call("/schemas/ids/" + id, null);
            if (answer.path("error_code").asInt() == SCHEMA_NOT_FOUND) {
                throw new MalformedMessageException("the schema registry has no schema with the id " + id);
            }
            if (!answer.has("schema")) {
                throw unavailable("its answer holds no schema; check registry.url");
            }
            try {
                return new Schema.Parser().parse(answer.get("schema").asText());
            } catch (RuntimeException e) {
                throw new MalformedMessageException("schema " + id + " is not a self-contained Avro schema");
            }
        });
    }

    /** The body of a success or of a 404. */
    private JsonNode call(String path, @Nullable String body) {
        if (System.nanoTime() - pausedUntil < 0) {
            throw new RegistryUnavailableException(lastFailure);
        }
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(base + path)).timeout(TIMEOUT).header("Accept", CONTENT_TYPE);
        if (authorization != null) {
            request.header("Authorization", authorization);
        }
        if (body != null) {
            request.header("Content-Type", CONTENT_TYPE).POST(HttpRequest.BodyPublishers.ofString(body));
        }
        try {
            HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
            if (response.statusCode() != 200 && response.statusCode() != 404) {
                throw unavailable("HTTP " + response.statusCode() + " for " + path);
            }
            return JSON.readTree(response.body());
        } catch (IOException e) {
            throw unavailable(e.getClass().getSimpleName());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RegistryUnavailableException("interrupted while calling the schema registry");
        }
    }

    private RegistryUnavailableException unavailable(String cause) {
        lastFailure = "the schema registry at " + base + " is unavailable: " + cause;
        pausedUntil = System.nanoTime() + PAUSE.toNanos();
        return new RegistryUnavailableException(lastFailure);
    }
}
