package dev.sluice.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.sluice.client.SluiceException;
import dev.sluice.kafka.pipe.PipeView;
import dev.sluice.kafka.subjects.NameEditor;
import dev.sluice.wire.NameEdit;
import dev.sluice.wire.Receipt;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Serves a pipe's page, on a port apart from its probes'. */
public final class PageServer implements AutoCloseable {
    private static final int THREADS = 16;
    private static final int LARGEST_BODY = 256 << 10;
    private static final int LONGEST_QUERY = 200;
    private static final int LONGEST_TEXT = 4000;
    private static final int MOST_EDITS = 1000;
    private static final ObjectMapper JSON = new ObjectMapper().disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT);
    private static final Map<String, String> FILES = Map.of(
            "/",
            "text/html",
            "/page.css",
            "text/css",
            "/page.js",
            "text/javascript",
            "/parts.js",
            "text/javascript",
            "/overview.js",
            "text/javascript",
            "/tickets.js",
            "text/javascript",
            "/icon.svg",
            "image/svg+xml");
    private static final Map<String, String> HEADERS = Map.of(
            "Content-Security-Policy",
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none';"
                    + " frame-ancestors 'none'; require-trusted-types-for 'script'",
            "X-Content-Type-Options",
            "nosniff",
            "Cross-Origin-Resource-Policy",
            "same-origin",
            "Referrer-Policy",
            "no-referrer",
            "Cache-Control",
            "no-store");

    private final Gate gate;
    private final PipeView pipe;
    private final Views views;
    private final HttpServer server;
    private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);

    private record Edit(
            @Nullable String name,
            @Nullable Long cluster,
            @Nullable String id) {}

    private record Posted(@Nullable String text, @Nullable List<@Nullable Edit> edits) {}

    private static final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final int status;

        Refusal(int status, String cause) {
            super(cause);
            this.status = status;
        }
    }

    public PageServer(Gate gate, PipeView pipe) {
        this.gate = gate;
        this.pipe = pipe;
        views = new Views(pipe);
        try {
            server = HttpServer.create(gate.address, 0);
        } catch (IOException e) {
            throw new IllegalStateException(
                    "the page cannot listen on %s:%d (%s); choose another --page-port"
                            .formatted(gate.address.getHostString(), gate.address.getPort(), e.getMessage()),
                    e);
        }
        server.createContext("/", this::handle);
        server.setExecutor(threads);
        server.start();
    }

    public String address() {
        String host = gate.address.getHostString();
        return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":"
                + server.getAddress().getPort() + "/";
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
        pipe.close();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            HEADERS.forEach(exchange.getResponseHeaders()::set);
            try {
                route(exchange);
            } catch (Refusal e) {
                refuse(exchange, e.status, e);
            } catch (IllegalArgumentException e) {
                refuse(exchange, 400, e);
            } catch (SluiceException e) {
                refuse(
                        exchange,
                        e.receipt().isPresent() ? 400 : 503,
                        e.receipt()
                                .map(Receipt::getCause)
                                .map(RuntimeException::new)
                                .orElse(e));
            } catch (RuntimeException e) {
                refuse(exchange, 503, e);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private void route(HttpExchange exchange) throws IOException, InterruptedException {
        Headers request = exchange.getRequestHeaders();
        String path = exchange.getRequestURI().getPath();
        if (!gate.knowsHost(request)) {
            throw new Refusal(403, "the page answers only as localhost or 127.0.0.1");
        }
        String type = FILES.get(path);
        if (type != null && exchange.getRequestMethod().matches("GET|HEAD")) {
            // The files hold nothing of the stream. Without the token, the first of them asks for it.
            try (InputStream file =
                    PageServer.class.getResourceAsStream(path.equals("/") ? "index.html" : path.substring(1))) {
                send(
                        exchange,
                        path.equals("/") && !gate.admits(request) ? 401 : 200,
                        type,
                        Objects.requireNonNull(file).readAllBytes());
            }
            return;
        }
        if (!gate.admits(request)) {
            throw new Refusal(401, "the page needs its token");
        }
        switch (exchange.getRequestMethod() + " " + path) {
            case "GET /api/overview" -> answer(exchange, views.overview());
            case "GET /api/subject" ->
                answer(exchange, views.subject(parameter(exchange, "key"), parameter(exchange, "order")));
            case "GET /api/search" -> answer(exchange, views.search(parameter(exchange, "q")));
            case "GET /api/table.csv" -> download(exchange);
            case "POST /api/place" -> answer(exchange, views.place(text(posted(exchange))));
            case "POST /api/edit" -> {
                pipe.edit(edits(posted(exchange)));
                views.expire();
                answer(exchange, Map.of());
            }
            default -> throw new Refusal(404, "there is no such page");
        }
    }

    private void download(HttpExchange exchange) throws IOException {
        exchange.getResponseHeaders().set("Content-Type", "text/csv; charset=utf-8");
        exchange.getResponseHeaders()
                .set("Content-Disposition", "attachment; filename=\"" + pipe.plan().stream() + ".csv\"");
        exchange.sendResponseHeaders(200, 0);
        PrintWriter out =
                new PrintWriter(new BufferedWriter(new OutputStreamWriter(exchange.getResponseBody(), UTF_8)));
        // Without the mark, Excel reads UTF-8 as its local code page.
        out.write('\uFEFF');
        views.writeTable(out);
    }

    private Posted posted(HttpExchange exchange) throws IOException {
        if (!gate.isFromThePage(exchange.getRequestHeaders())) {
            throw new Refusal(403, "only the page itself may send this, as JSON");
        }
        byte[] body = exchange.getRequestBody().readNBytes(LARGEST_BODY + 1);
        if (body.length > LARGEST_BODY) {
            throw new Refusal(413, "a request may have " + LARGEST_BODY + " bytes");
        }
        try {
            return Objects.requireNonNullElse(JSON.readValue(body, Posted.class), new Posted(null, null));
        } catch (JsonProcessingException e) {
            throw new Refusal(400, "the request is not what the page sends");
        }
    }

    private static String text(Posted posted) {
        if (posted.text == null || posted.text.length() > LONGEST_TEXT) {
            throw new Refusal(400, "give a text of up to " + LONGEST_TEXT + " characters");
        }
        return posted.text;
    }

    /** An edit for neither a cluster nor an id would remove every name. */
    private static List<NameEdit> edits(Posted posted) {
        if (posted.edits == null || posted.edits.size() > MOST_EDITS) {
            throw new Refusal(400, "give up to " + MOST_EDITS + " edits");
        }
        List<NameEdit> edits = new ArrayList<>();
        for (Edit edit : posted.edits) {
            if (edit == null || edit.name == null || (edit.cluster == null) == (edit.id == null)) {
                throw new Refusal(400, "an edit has a name, and either a cluster or an id");
            }
            NameEditor.checkText(edit.name);
            edits.add(new NameEdit(edit.name, edit.cluster, edit.id));
        }
        return edits;
    }

    private static String parameter(HttpExchange exchange, String name) {
        String value = Arrays.stream(
                        Objects.requireNonNullElse(exchange.getRequestURI().getRawQuery(), "")
                                .split("&"))
                .filter(pair -> pair.startsWith(name + "="))
                .map(pair -> URLDecoder.decode(pair.substring(name.length() + 1), UTF_8))
                .findFirst()
                .orElse("");
        if (value.isBlank() || value.codePointCount(0, value.length()) > LONGEST_QUERY) {
            throw new Refusal(400, name + " must have 1 to " + LONGEST_QUERY + " characters");
        }
        return value;
    }

    private static void answer(HttpExchange exchange, Object value) throws IOException {
        send(exchange, 200, "application/json", JSON.writeValueAsBytes(value));
    }

    private static void refuse(HttpExchange exchange, int status, RuntimeException cause) throws IOException {
        send(
                exchange,
                status,
                "application/json",
                JSON.writeValueAsBytes(
                        Map.of("error", Objects.requireNonNullElse(cause.getMessage(), cause.toString()))));
    }

    private static void send(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        exchange.getResponseHeaders().set("Content-Type", type + "; charset=utf-8");
        boolean bare = exchange.getRequestMethod().equals("HEAD");
        exchange.sendResponseHeaders(status, bare ? -1 : body.length);
        if (!bare) {
            exchange.getResponseBody().write(body);
        }
    }
}
