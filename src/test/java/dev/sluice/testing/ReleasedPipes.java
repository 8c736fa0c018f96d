package dev.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.pipe.Plan;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.awaitility.core.ConditionTimeoutException;

/** Two pipes that a release runs and today's code takes over: one of embeddings, and one of features with an id column and a window. */
public record ReleasedPipes(Settings settings) {
    public static final List<List<String>> COMMANDS = List.of(
            List.of("pipe", "tickets", "--columns=embedding", "--text-column=body"),
            List.of("pipe", "customers", "--id-column=id", "--window-points=90"));
    private static final int FIRST = 90;
    private static final int LATER = 6;

    public void sendFirstRecords() throws Exception {
        send(0, FIRST);
    }

    public void awaitFirstRows() {
        for (String topic : List.of("tickets", "customers")) {
            await().atMost(Duration.ofMinutes(2))
                    .ignoreExceptions()
                    .until(() -> output(topic).table(topic + ".members").size() == FIRST);
        }
    }

    /** Every point keeps its cluster, no event is told, and later records, deletions and the window work. */
    public void goOnToday(Path logs) throws Exception {
        List<String> topics = List.of("tickets", "customers");
        List<Map<String, JsonNode>> before = topics.stream()
                .map(topic -> output(topic).table(topic + ".members"))
                .toList();
        send(FIRST, FIRST + LATER);
        try (KafkaProducer<byte[], byte[]> producer = TestKafka.producer(settings)) {
            producer.send(new ProducerRecord<>("tickets", "\"t7\"".getBytes(UTF_8), null))
                    .get();
            producer.send(new ProducerRecord<>("customers", "k1".getBytes(UTF_8), null))
                    .get();
        }
        List<Process> pipes = new ArrayList<>();
        try {
            for (List<String> flags : COMMANDS) {
                List<String> command = Processes.sluice(flags.toArray(String[]::new));
                command.add("--bootstrap-servers=" + settings.text(Setting.BOOTSTRAP_SERVERS));
                pipes.add(Processes.start(new ProcessBuilder(command), logs.resolve(flags.get(1) + ".log")));
            }
            Set<String> tickets = ids("\"t", "\"", 0, FIRST + LATER);
            tickets.remove("\"t7\"");
            output("tickets").awaitMembers(tickets);
            Set<String> customers = ids("c", "", LATER, FIRST + LATER);
            // The last id that its key brought.
            customers.remove("c19");
            output("customers").awaitMembers(customers);
        } catch (ConditionTimeoutException e) {
            throw new AssertionError(
                    Files.readString(logs.resolve("tickets.log")) + Files.readString(logs.resolve("customers.log")), e);
        } finally {
            for (Process pipe : pipes) {
                Processes.stop(pipe);
            }
        }
        for (int at = 0; at < topics.size(); at++) {
            String topic = topics.get(at);
            Map<String, JsonNode> after = output(topic).table(topic + ".members");
            assertThat(before.get(at))
                    .hasSize(FIRST)
                    .allSatisfy(
                            (id, row) -> assertThat(after.getOrDefault(id, row).get("cluster"))
                                    .isEqualTo(row.get("cluster")));
            assertThat(output(topic).records(topic + ".events")).hasSize(3);
        }
    }

    private void send(int from, int to) throws Exception {
        try (KafkaProducer<byte[], byte[]> producer = TestKafka.producer(settings)) {
            for (int row = from; row < to; row++) {
                Random noise = new Random(7919L * row);
                int subject = row % 3;
                String ticket = "{\"body\":\"about my %s\",\"embedding\":%s}"
                        .formatted(
                                List.of("parcel", "invoice", "password").get(subject),
                                IntStream.range(0, 24)
                                        .mapToObj(k ->
                                                (k % 3 == subject ? 5 : 0) + Math.rint(64 * noise.nextGaussian()) / 64)
                                        .toList());
                producer.send(new ProducerRecord<>(
                                "tickets", ("\"t" + row + "\"").getBytes(UTF_8), ticket.getBytes(UTF_8)))
                        .get();
                String customer = "{\"id\":\"c%d\",\"age\":%s,\"income\":%s}"
                        .formatted(
                                row,
                                25 + 20 * subject + noise.nextGaussian(),
                                30_000 + 40_000 * (subject % 2) + 1000 * noise.nextGaussian());
                producer.send(new ProducerRecord<>(
                                "customers", ("k" + row / 10).getBytes(UTF_8), customer.getBytes(UTF_8)))
                        .get();
            }
        }
    }

    private PipeOutput output(String topic) {
        return new PipeOutput(settings, Plan.of(topic, List.of(), null));
    }

    private static Set<String> ids(String before, String after, int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(row -> before + row + after)
                .collect(Collectors.toCollection(HashSet::new));
    }
}
