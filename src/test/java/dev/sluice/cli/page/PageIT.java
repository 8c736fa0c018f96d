package dev.sluice.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import dev.sluice.testing.PipeRig;
import dev.sluice.testing.Processes;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PageIT {
    private static final String TOKEN = "open-sesame";
    private static final Path TOOLS = Path.of("target", "tools", "page");

    @TempDir
    Path folder;

    private int sent;

    @Test
    void eachJobCanBeDoneInABrowser() throws Exception {
        Processes.requireOnPath("chromium");
        Processes.require(Files.exists(TOOLS.resolve("node_modules/playwright-core")), "playwright-core");
        Path script = Files.copy(
                Path.of("src/test/page/check.mjs"), TOOLS.resolve("check.mjs"), StandardCopyOption.REPLACE_EXISTING);
        String chromium = Processes.output(new ProcessBuilder("sh", "-c", "command -v chromium"))
                .strip();
        dev.sluice.cli.demo.Tickets tickets = new dev.sluice.cli.demo.Tickets(1);
        try (PipeRig rig = new PipeRig(folder)) {
            rig.plan = Plan.embedding(rig.topic, "body");
            rig.start();
            PageServer server = new PageServer(
                    new Gate("127.0.0.1", 0, Files.writeString(folder.resolve("token"), TOKEN + "\n")),
                    rig.pipe.view());
            Process browser = new ProcessBuilder(
                            "timeout", "400", "node", script.toString(), server.address(), TOKEN, chromium)
                    .redirectErrorStream(true)
                    .start();
            List<String> said = new ArrayList<>();
            try (BufferedReader lines = browser.inputReader(UTF_8);
                    PrintWriter done = new PrintWriter(browser.outputWriter(UTF_8), true)) {
                for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                    said.add(line);
                    switch (line) {
                        case "please send the first tickets" -> {
                            rig.stop();
                            send(rig, 700, tickets::usual);
                            rig.send("hostile-1", "{\"body\":\"=1+1 <img src=x onerror=alert(1)>\"}");
                            server = restart(rig, server);
                        }
                        case "please check that hostile-1 is named Odd ones" -> awaitName(rig, true);
                        case "please check that hostile-1 is not named Odd ones" -> awaitName(rig, false);
                        case "please send a new subject and a spike" -> {
                            for (int round = 0; round < 10; round++) {
                                send(rig, 20, () -> tickets.among(5, "crash"));
                                send(rig, 10, () -> tickets.about("twice"));
                                Thread.sleep(300);
                            }
                        }
                        case "please stop the page" -> server.close();
                        default -> {
                            continue;
                        }
                    }
                    done.println();
                }
            } finally {
                browser.destroy();
                server.close();
            }
            assertThat(String.join("\n", said)).endsWith("all done");
        }
    }

    @Test
    void itAnswersOnlyItsOwnVisitorsAndWithinLimits() throws Exception {
        assertThatThrownBy(() -> new Gate("0.0.0.0", 0, null)).hasMessageContaining("needs --page-token-file");
        assertThatThrownBy(() -> new Gate("127.0.0.1", 0, Files.writeString(folder.resolve("empty"), "\n")))
                .hasMessageContaining("at least 8");
        try (PipeRig rig = new PipeRig(folder)) {
            rig.plan = Plan.of(rig.topic, List.of(), null);
            Random random = new Random(1);
            IntStream.range(0, 240)
                    .forEach(row -> rig.post(
                            null,
                            null,
                            "c" + row,
                            "{\"age\":%s,\"visits\":%s}"
                                    .formatted(
                                            20 + row % 2 * 30 + random.nextGaussian(),
                                            row % 2 * 30 + random.nextGaussian())));
            rig.flush();
            rig.start();
            try (PageServer open = new PageServer(new Gate("127.0.0.1", 0, null), rig.pipe.view());
                    PageServer locked = new PageServer(
                            new Gate("127.0.0.1", 0, Files.writeString(folder.resolve("token"), TOKEN)),
                            rig.pipe.view())) {
                await().atMost(Duration.ofMinutes(1))
                        .untilAsserted(() -> assertThat(call(open, "GET /api/overview", ""))
                                .contains("\"LIVE\"", "\"points\":240", "\"sample\":\"age "));
                try (Pipe second = Pipe.start(rig.plan, rig.settings);
                        PageServer standby = new PageServer(new Gate("127.0.0.1", 0, null), second.view())) {
                    await().atMost(Duration.ofMinutes(1))
                            .untilAsserted(() -> assertThat(call(standby, "GET /api/overview", ""))
                                    .contains("STANDING_BY", "\"points\":240"));
                }
                String json = "Content-Type: application/json";
                String edit = "{\"edits\":[{\"name\":\"Young\",\"cluster\":0}]}";
                assertThat(call(open, "GET /", "")).contains(" 200 ", "default-src 'none'", "frame-ancestors 'none'");
                assertThat(call(open, "GET /api/overview", "", "Host: shop.example"))
                        .contains(" 403 ");
                assertThat(call(open, "POST /api/edit", edit, "Content-Type: text/plain"))
                        .contains(" 403 ");
                assertThat(call(open, "POST /api/edit", edit, json, "Origin: http://localhost:1"))
                        .contains(" 403 ");
                assertThat(call(open, "POST /api/edit", "{\"edits\":[{\"name\":\"\"}]}", json))
                        .contains(" 400 ");
                assertThat(call(open, "POST /api/edit", edit.replace(":0", ":99"), json))
                        .contains(" 400 ", "no cluster 99");
                assertThat(call(open, "POST /api/edit", " ".repeat(256 * 1024 + 1), json))
                        .contains(" 413 ");
                assertThat(call(open, "GET /api/search?q=" + "x".repeat(201), ""))
                        .contains(" 400 ");
                assertThat(call(open, "POST /api/place", "{\"text\":\"hello\"}", json))
                        .contains("does not embed");
                assertThat(List.of("GET /", "GET /api/overview", "GET /api/table.csv", "POST /api/edit"))
                        .allMatch(route -> call(locked, route, "").contains(" 401 "));
                assertThat(call(locked, "POST /api/edit", edit, json, "Authorization: Bearer " + TOKEN))
                        .contains(" 200 ");
                await().untilAsserted(() -> assertThat(call(open, "GET /api/subject?key=0&order=newest", ""))
                        .contains("\"n:Young\"", "\"total\":120"));
            }
        }
    }

    /** So that the first result has all of the first tickets. */
    private PageServer restart(PipeRig rig, PageServer old) {
        old.close();
        rig.start();
        return new PageServer(
                new Gate("127.0.0.1", URI.create(old.address()).getPort(), folder.resolve("token")), rig.pipe.view());
    }

    private void send(PipeRig rig, int count, Supplier<String> text) {
        long now = System.currentTimeMillis();
        IntStream.range(0, count)
                .forEach(at ->
                        rig.post(null, now - 10L * (count - at), "t" + sent++, "{\"body\":\"" + text.get() + "\"}"));
        rig.flush();
    }

    private static void awaitName(PipeRig rig, boolean odd) {
        await().atMost(Duration.ofMinutes(1))
                .until(() -> rig.output()
                                .table(rig.plan.members())
                                .get("hostile-1")
                                .get("name")
                                .asText()
                                .equals("Odd ones")
                        == odd);
    }

    /** The JDK's client will not send another Host. */
    private static String call(PageServer server, String route, String body, String... headers) {
        URI address = URI.create(server.address());
        List<String> lines =
                new ArrayList<>(List.of(route + " HTTP/1.1", "Connection: close", "Content-Length: " + body.length()));
        lines.addAll(List.of(headers));
        if (lines.stream().noneMatch(line -> line.startsWith("Host"))) {
            lines.add("Host: " + address.getAuthority());
        }
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), address.getPort())) {
            socket.getOutputStream().write((String.join("\r\n", lines) + "\r\n\r\n" + body).getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
