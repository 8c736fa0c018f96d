package dev.sluice.wire;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A schema registry's HTTP side. It tells the refusal of one request from an outage and from a dead credential. */
final class RegistryHttp {
    static final ObjectMapper JSON = new ObjectMapper();

    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    /** After a failure, calls fail at once for this long, so that an outage does not stall their threads. */
    private static final Duration PAUSE = Duration.ofSeconds(3);

    private static final String CONTENT_TYPE = "application/vnd.schemaregistry.v1+json";

    /** The client errors that say nothing of the request itself. */
    private static final Set<Integer> PASSING = Set.of(401, 407, 408, 425, 429);

    final String base;

    private final Supplier<String> authorization;
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();
    private volatile long pausedUntil = System.nanoTime();
    private volatile String lastFailure = "";
    private volatile Call knownGood;

    /** A GET, or a POST of the body. */
    record Call(String url, @Nullable String body) {}

    /** A success or a client error. */
    record Answer(int status, String body) {
        boolean isSuccess() {
            return status == 200;
        }

        /** Missing, if the body is not JSON. */
        JsonNode json() {
            try {
                return JSON.readTree(body);
            } catch (IOException e) {
                return JSON.missingNode();
            }
        }
    }

    /** The authorization header is asked for at each call; an empty one is left out. */
    RegistryHttp(URI url, Supplier<String> authorization) {
        if (url.getHost() == null
                || url.getUserInfo() != null
                || !String.valueOf(url.getScheme()).matches("https?")) {
            throw new IllegalArgumentException("registry.url must be an http or https URL without credentials");
        }
        base = url.toString().replaceAll("/+$", "");
        this.authorization = authorization;
        knownGood = new Call(base + "/subjects", null);
    }

    /**
     * Checks a client error. It stands only if the registry accepts another call and then repeats it: gateways
     * answer an expired credential with 403 too, and a wrong path with 404.
     */
    Answer confirm(Call call, Answer answer) {
        if (!send(knownGood).isSuccess()
                && !send(new Call(base + "/subjects", null)).isSuccess()) {
            throw refused(answer.status, "every call");
        }
        return send(call);
    }

    /** Names a call that changes nothing and that this user may make. */
    void allowed(Call call) {
        knownGood = call;
    }

    Answer send(Call call) {
        if (System.nanoTime() - pausedUntil < 0) {
            throw new RegistryUnavailableException(lastFailure);
        }
        try {
            HttpResponse<String> response = http.send(request(call), HttpResponse.BodyHandlers.ofString());
            int status = response.statusCode();
            if (status != 200 && (status / 100 != 4 || PASSING.contains(status))) {
                throw refused(status, URI.create(call.url).getPath());
            }
            return new Answer(status, response.body());
        } catch (IOException e) {
            throw unavailable(e.getClass().getSimpleName());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RegistryUnavailableException("interrupted while calling the schema registry");
        }
    }

    RegistryUnavailableException refused(int status, String what) {
        String advice = switch (status) {
            case 401, 403, 407 -> "; its credential is wrong, has expired or lacks the right";
            case 404 -> "; check registry.url";
            default -> "";
        };
        return unavailable("HTTP " + status + " for " + what + advice);
    }

    RegistryUnavailableException unavailable(String cause) {
        lastFailure = "the schema registry at " + base + " is unavailable: " + cause;
        pausedUntil = System.nanoTime() + PAUSE.toNanos();
        return new RegistryUnavailableException(lastFailure);
    }

    private HttpRequest request(Call call) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(call.url))
                .timeout(TIMEOUT)
                .header("Accept", CONTENT_TYPE + ", */*;q=0.1");
        try {
            String credential = authorization.get();
            if (!credential.isEmpty()) {
                request.header("Authorization", credential);
            }
        } catch (IllegalArgumentException e) {
            // The cause may quote the secret.
            throw unavailable("the file of its credential cannot be read, or holds no usable one");
        }
        if (call.body != null) {
            request.header("Content-Type", CONTENT_TYPE).POST(HttpRequest.BodyPublishers.ofString(call.body));
        }
        return request.build();
    }
}
