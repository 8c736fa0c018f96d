package dev.sluice.data.embed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One request to an OpenAI-style service, and what its answer means. No message holds the token, or the URL's query. */
final class Endpoint {
    static final Duration TIMEOUT = Duration.ofSeconds(60);

    /** Too long, too many or unreadable. Ollama, and Hugging Face's server with 424, also say so as failures of their own. */
    private static final Set<Integer> MAY_BE_THE_TEXTS = Set.of(400, 413, 422, 424, 500);

    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
    private static final int LONGEST_CAUSE = 200;
    private static final ObjectMapper JSON = new ObjectMapper();

    final String model;
    private final URI address;
    private final Supplier<String> token;
    private final Duration timeout;
    /** What the first answer said of its model. */
    private final AtomicReference<String> served = new AtomicReference<>();
    /** HTTP/2's offer to upgrade confuses some servers. No redirect is followed, so the token goes nowhere else. */
    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(CONNECT_TIMEOUT)
            .build();

    /** A request that was turned down, perhaps for one of its texts. */
    static final class Refusal extends Exception {
        private static final long serialVersionUID = 1L;

        /** Whether the service calls it a failure of its own, which may then pass. */
        final boolean failure;

        Refusal(String message, boolean failure) {
            super(message);
            this.failure = failure;
        }
    }

    Endpoint(String url, String model, Supplier<String> token, Duration timeout) {
        address = address(url);
        this.model = model;
        this.token = token;
        this.timeout = timeout;
    }

    /** In the order of the texts. */
    List<float[]> post(List<String> texts) throws Refusal, TimeoutException, InterruptedException {
        String secret = token.get().strip();
        HttpResponse<byte[]> response = send(request(texts, secret));
        int status = response.statusCode();
        if (status == 200) {
            return vectors(json(response.body()), texts.size());
        }
        if (status == 401 || status == 403) {
            throw new IllegalStateException(this + " answers " + status
                    + (secret.isEmpty() ? " without a token" : " to the token")
                    + "; see --embed-token-file and SLUICE_EMBED_TOKEN");
        }
        String answer = this + " answers " + status + cause(response.body(), secret);
        Duration retryAfter = response.headers()
                .firstValue("Retry-After")
                .flatMap(Endpoint::delay)
                .orElse(null);
        if (MAY_BE_THE_TEXTS.contains(status) && retryAfter == null) {
            throw new Refusal(answer, status == 424 || status == 500);
        }
        if (status == 408 || status == 429 || status >= 500 || retryAfter != null) {
            throw new ServiceDownException(answer, retryAfter);
        }
        throw new IllegalStateException(answer + "; check --embed-url, which often ends in /v1, and --embed-model");
    }

    @Override
    public String toString() {
        return "the embedding service at " + address.getScheme() + "://" + address.getRawAuthority()
                + address.getRawPath();
    }

    private HttpRequest request(List<String> texts, String secret) {
        HttpRequest.Builder request = HttpRequest.newBuilder(address).header("Content-Type", "application/json");
        if (!secret.matches("[!-~]*")) {
            throw new IllegalStateException("the embedding service's token must be one word of ASCII characters");
        }
        if (!secret.isEmpty()) {
            request.header("Authorization", "Bearer " + secret);
        }
        try {
            return request.POST(HttpRequest.BodyPublishers.ofByteArray(
                            JSON.writeValueAsBytes(Map.of("model", model, "input", texts))))
                    .build();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A request's own timeout would end with the answer's headers. */
    private HttpResponse<byte[]> send(HttpRequest request) throws TimeoutException, InterruptedException {
        CompletableFuture<HttpResponse<byte[]>> answer =
                client.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray());
        try {
            return answer.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            throw new ServiceDownException(
                    this + " cannot be reached: " + Objects.requireNonNullElse(cause.getMessage(), "no connection"),
                    null);
        } finally {
            answer.cancel(true);
        }
    }

    /** Each item names its text by an index, which some services leave out where it is 0 or the item's place. */
    private List<float[]> vectors(JsonNode answer, int count) {
        JsonNode items = answer.path("data");
        if (!items.isArray() || items.size() != count) {
            throw malformed("it does not have an item in 'data' for each text");
        }
        boolean indexed = items.findValue("index") != null;
        float[][] vectors = new float[count][];
        for (int at = 0; at < count; at++) {
            int index = indexed ? items.get(at).path("index").asInt(0) : at;
            if (index < 0 || index >= count || vectors[index] != null) {
                throw malformed("its indices do not name each text once");
            }
            vectors[index] = floats(items.get(at).path("embedding"));
            checkSameModel("'" + answer.path("model").asText() + "' in " + vectors[index].length + " dimensions");
        }
        return Arrays.asList(vectors);
    }

    private float[] floats(JsonNode list) {
        if (!list.isArray() || list.isEmpty() || list.get(0).isContainerNode()) {
            throw malformed("an 'embedding' is no list of numbers");
        }
        float[] vector = new float[list.size()];
        for (int k = 0; k < vector.length; k++) {
            vector[k] = list.get(k).isNumber() ? list.get(k).floatValue() : Float.NaN;
        }
        return vector;
    }

    private void checkSameModel(String now) {
        if (!served.compareAndSet(null, now) && !now.equals(served.get())) {
            throw new IllegalStateException(this + " has changed its model from " + served.get() + " to " + now);
        }
    }

    private IllegalStateException malformed(String why) {
        return new IllegalStateException(this + " does not answer as OpenAI's API does: " + why);
    }

    private static JsonNode json(byte[] body) {
        try {
            return JSON.readTree(body);
        } catch (IOException e) {
            return MissingNode.getInstance();
        }
    }

    private static String cause(byte[] body, String secret) {
        JsonNode answer = json(body);
        String said = Stream.of("/error/message", "/error", "/message", "/detail")
                .map(answer::at)
                .filter(JsonNode::isTextual)
                .map(JsonNode::asText)
                .findFirst()
                .orElseGet(() -> answer.isMissingNode() ? new String(body, UTF_8) : answer.toString());
        String line = (secret.isEmpty() ? said : said.replace(secret, "…"))
                .replaceAll("[\\s\\p{Cc}]+", " ")
                .strip();
        return line.isEmpty() ? "" : " (" + Embedder.start(line, LONGEST_CAUSE) + ")";
    }

    /** Retry-After holds seconds or a date. */
    private static Optional<Duration> delay(String header) {
        if (header.matches("\\d{1,9}(\\.\\d+)?")) {
            return Optional.of(Duration.ofMillis((long) (1000 * Double.parseDouble(header))));
        }
        try {
            ZonedDateTime until = ZonedDateTime.parse(header, DateTimeFormatter.RFC_1123_DATE_TIME);
            Duration left = Duration.between(ZonedDateTime.now(until.getZone()), until);
            return Optional.of(left.isNegative() ? Duration.ZERO : left);
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    private static URI address(String url) {
        URI base = parsed(url);
        if (base == null || !String.valueOf(base.getScheme()).matches("https?") || base.getHost() == null) {
            throw new IllegalArgumentException("--embed-url must be a URL such as http://localhost:11434/v1");
        }
        if (base.getRawUserInfo() != null) {
            throw new IllegalArgumentException("--embed-url must hold no password; --embed-token-file gives a token");
        }
        return URI.create(base.getScheme() + "://" + base.getRawAuthority()
                + base.getRawPath().replaceFirst("(/embeddings)?/*$", "") + "/embeddings"
                + (base.getRawQuery() == null ? "" : "?" + base.getRawQuery()));
    }

    /** The parser's own message would repeat the URL. */
    private static @Nullable URI parsed(String url) {
        try {
            return new URI(url);
        } catch (URISyntaxException e) {
            return null;
        }
    }
}
