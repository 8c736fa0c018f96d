package dev.sluice.data.embed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Matrix;
import dev.sluice.testing.EmbeddingService;
import dev.sluice.testing.EmbeddingService.Answer;
import dev.sluice.testing.EmbeddingService.Request;
import java.io.IOException;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The statuses and bodies are those of OpenAI, Ollama and Hugging Face's inference server. */
class ServiceModelTest {
    private static final String TOKEN = "sk-secret";

    private EmbeddingService service;
    private Embedder embedder;

    @BeforeEach
    void start() throws IOException {
        service = new EmbeddingService();
        embedder = Embedder.service(service.url() + "/", "small", () -> TOKEN + "\n");
    }

    @AfterEach
    void stop() {
        embedder.close();
        service.close();
    }

    @Test
    void eachTextGetsItsOwnVectorAndIsSentOnce() throws InterruptedException {
        List<String> texts = new ArrayList<>(texts(70));
        texts.addAll(texts(5));
        assertEmbeds(texts);
        assertEmbeds(texts(9));
        assertThat(embedder.embed(List.of("", " \n"))).containsOnly(Embedding.EMPTY);

        assertThat(service.requests.stream().flatMap(request -> request.texts().stream()))
                .containsExactlyInAnyOrderElementsOf(texts(70));
        assertThat(service.requests)
                .allMatch(request -> request.texts().size() <= 32
                        && request.model().equals(embedder.model())
                        && request.authorization().equals("Bearer " + TOKEN));
    }

    @Test
    void aLowerLimitOnBatchesIsLearned() throws InterruptedException {
        service.objection = texts -> texts.size() > 5 ? new Answer(413, "{\"message\":\"batch size\"}") : null;
        assertEmbeds(texts(32));
        service.requests.clear();
        assertEmbeds(texts(64));
        assertThat(service.requests).extracting(Request::texts).allMatch(texts -> texts.size() <= 5);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "400|{\"error\":{\"message\":\"bad input\"}}",
                "422|{\"message\":\"bad input\",\"code\":422}",
                "500|{\"error\":\"bad input\"}"
            })
    void oneRefusedTextCostsNoOther(int status, String body) throws InterruptedException {
        service.objection = texts -> texts.contains("text 5") ? new Answer(status, body) : null;
        List<Embedding> all = embedder.embed(texts(8));
        assertThat(all.get(5).problem()).endsWith(status + " (bad input)");
        assertThat(IntStream.range(0, 8).filter(at -> all.get(at).vector() == null))
                .containsExactly(5);
    }

    @Test
    void aTextThatIsTooLongIsCut() throws InterruptedException {
        service.objection = texts -> texts.stream().anyMatch(text -> text.length() > 900) ? new Answer(413, "") : null;
        List<Embedding> both = embedder.embed(List.of("word ".repeat(5000), "word"));
        assertThat(both)
                .allMatch(one -> one.vector() != null)
                .extracting(Embedding::cut)
                .containsExactly(true, false);
    }

    @ParameterizedTest
    @ValueSource(ints = {408, 424, 429, 500, 502, 503})
    void aServiceThatFailsBlamesNoText(int status) throws InterruptedException {
        service.objection = texts -> new Answer(status, "<html>\nlater");
        assertThatThrownBy(() -> embedder.embed(texts(3)))
                .isInstanceOf(ServiceDownException.class)
                .hasMessageEndingWith(status + " (<html> later)");
        service.objection = texts -> null;
        assertEmbeds(texts(3));
    }

    @Test
    void oneBadServerOfTwoBlamesNoText() throws InterruptedException {
        AtomicInteger turn = new AtomicInteger();
        service.objection = texts -> turn.getAndIncrement() % 2 == 0 ? new Answer(500, "") : null;
        assertEmbeds(texts(1));
    }

    @Test
    void aPauseThatIsAskedForIsPassedOn() {
        service.objection = texts -> new Answer(429, "", "7");
        assertThatThrownBy(() -> embedder.embed(texts(1)))
                .isInstanceOfSatisfying(
                        ServiceDownException.class, e -> assertThat(e.pause(0)).hasSeconds(7));
        String tomorrow = ZonedDateTime.now(ZoneOffset.UTC).plusDays(1).format(DateTimeFormatter.RFC_1123_DATE_TIME);
        service.objection = texts -> new Answer(503, "", tomorrow);
        assertThatThrownBy(() -> embedder.embed(texts(1))).isInstanceOfSatisfying(ServiceDownException.class, e -> {
            assertThat(e.retryAfter().orElseThrow()).isGreaterThan(Duration.ofHours(23));
            assertThat(e.pause(0)).hasMinutes(5);
        });
    }

    @Test
    void aTableWaitsOutARateLimit() throws InterruptedException {
        AtomicInteger turn = new AtomicInteger();
        service.objection = texts -> turn.getAndIncrement() < 2 ? new Answer(429, "", "0.01") : null;
        List<String> notices = new ArrayList<>();
        assertThat(new TableEmbedder(embedder, notices::add).vectors(texts(3)).count())
                .isEqualTo(3);
        assertThat(notices).hasSize(2).allMatch(notice -> notice.contains("429; trying again"));
    }

    @Test
    void aServiceThatIsGoneOrSilentIsDown() {
        Semaphore never = new Semaphore(0);
        service.objection = texts -> {
            never.acquireUninterruptibly();
            return null;
        };
        ServiceModel impatient =
                new ServiceModel(new Endpoint(service.url(), "small", () -> "", Duration.ofMillis(50)));
        assertThatThrownBy(() -> impatient.embed(texts(32)))
                .isInstanceOf(ServiceDownException.class)
                .hasMessageContaining("in time");
        assertThat(impatient.batch()).isEqualTo(16);

        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> embedder.embed(texts(1))).isInstanceOf(InterruptedException.class);
        never.release(2);
        service.close();
        assertThatThrownBy(() -> embedder.embed(texts(2)))
                .isInstanceOf(ServiceDownException.class)
                .hasMessageContaining("cannot be reached");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "401|{\"error\":{\"message\":\"Incorrect API key provided: sk-secret\"}}|--embed-token-file",
                "404|{\"error\":{\"message\":\"model not found for sk-secret\"}}|model not found",
                "400|{\"error\":{\"message\":\"invalid model\"}}|whatever the text",
                "307|moved|--embed-url",
                "200|<html>|an item in 'data'",
                "200|{\"data\":[{\"index\":1,\"embedding\":[1]},{\"index\":1,\"embedding\":[1]}]}|each text once",
                "200|{\"data\":[{\"embedding\":[1]},{\"embedding\":[1,2]}]}|changed its model"
            })
    void whatWaitingCannotMendStopsAndHidesTheToken(int status, String body, String cause) {
        service.objection = texts -> new Answer(status, body);
        assertThatThrownBy(() -> embedder.embed(texts(2)))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining(cause)
                .hasMessageNotContaining(TOKEN);
    }

    @Test
    void anotherModelBehindTheAddressIsRefused() throws InterruptedException {
        assertEmbeds(texts(1));
        service.servedModel = "newer";
        assertThatThrownBy(() -> embedder.embed(texts(2))).hasMessageContaining("to 'newer'");
    }

    @Test
    void secretsInBadSettingsAreNotRepeated() {
        for (String url : List.of("http://me:sk-secret@127.0.0.1/v1", "127.0.0.1/v1?key=sk-secret x")) {
            assertThatThrownBy(() -> Embedder.service(url, "small", () -> ""))
                    .hasMessageContaining("--embed-url")
                    .hasMessageNotContaining(TOKEN);
        }
        try (Embedder broken = Embedder.service(service.url(), "small", () -> TOKEN + "\nmore")) {
            assertThatThrownBy(() -> broken.embed(texts(1)))
                    .hasMessageContaining("one word")
                    .hasMessageNotContaining(TOKEN);
        }
    }

    private void assertEmbeds(List<String> texts) throws InterruptedException {
        List<Embedding> all = embedder.embed(texts);
        for (int at = 0; at < texts.size(); at++) {
            double[] own = EmbeddingService.vector(texts.get(at));
            assertThat(Vectors.dot(Matrix.widened(all.get(at).vector()), own))
                    .isCloseTo(Math.sqrt(Vectors.dot(own, own)), within(1e-4));
        }
    }

    private static List<String> texts(int count) {
        return IntStream.range(0, count).mapToObj(at -> "text " + at).toList();
    }
}
