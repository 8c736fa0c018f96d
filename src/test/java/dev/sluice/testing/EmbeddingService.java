package dev.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;

/** A stand-in for an OpenAI-style embedding service. Texts that share words get near vectors, and answers come in reverse order. */
public final class EmbeddingService implements AutoCloseable {
    /** What a request is answered with in place of its vectors. */
    public record Answer(int status, String body, String retryAfter) {
        public Answer(int status, String body) {
            this(status, body, null);
        }
    }

    public record Request(String model, List<String> texts, String authorization) {}

    public static final int DIMENSION = 48;
    private static final ObjectMapper JSON = new ObjectMapper();

    public final Queue<Request> requests = new ConcurrentLinkedQueue<>();
    /** Null for a request that is served. */
    public volatile Function<List<String>, Answer> objection = texts -> null;

    public volatile String servedModel = "stand-in";

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;

    public EmbeddingService() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/v1/embeddings", this::answer);
        server.setExecutor(threads);
        server.start();
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/v1";
    }

    /** Of no particular length. */
    public static double[] vector(String text) {
        double[] sum = new double[DIMENSION];
        for (String word : text.toLowerCase(Locale.ROOT).split("\\s+", -1)) {
            Random random = new Random(word.hashCode());
            for (int k = 0; k < DIMENSION; k++) {
                sum[k] += random.nextGaussian();
            }
        }
        return sum;
    }

    @Override
    public void close() {
        threads.shutdownNow();
        server.stop(0);
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            JsonNode request = JSON.readTree(exchange.getRequestBody().readAllBytes());
            List<String> texts = List.of(JSON.convertValue(request.get("input"), String[].class));
            requests.add(new Request(
                    request.get("model").asText(),
                    texts,
                    exchange.getRequestHeaders().getFirst("Authorization")));
            Answer answer = objection.apply(texts);
            if (answer == null) {
                List<Map<String, Object>> items = new ArrayList<>();
                texts.forEach(text -> items.add(0, Map.of("index", items.size(), "embedding", vector(text))));
                answer = new Answer(200, JSON.writeValueAsString(Map.of("data", items, "model", servedModel)));
            }
            if (answer.retryAfter != null) {
                exchange.getResponseHeaders().set("Retry-After", answer.retryAfter);
            }
            // A kept connection would wait 40 ms for each answer's second packet.
            exchange.getResponseHeaders().set("Connection", "close");
            exchange.sendResponseHeaders(answer.status, 0);
            exchange.getResponseBody().write(answer.body.getBytes(UTF_8));
        }
    }
}
