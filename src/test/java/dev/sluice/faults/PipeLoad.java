package dev.sluice.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.pipe.Plan;
import dev.sluice.kafka.subjects.NamesClient;
import dev.sluice.testing.PipeOutput;
import dev.sluice.testing.Processes;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.Tickets;
import dev.sluice.wire.NameEdit;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A pipe in a process of its own, and its topic, on which tickets come, change and go, and some are broken. */
final class PipeLoad implements AutoCloseable {
    private static final Plan PLAN = Plan.of("tickets", List.of("embedding"), "body");

    private final Settings settings;
    private final Path folder;
    private final Random random;
    private final Tickets tickets;
    private final KafkaProducer<byte[], byte[]> producer;
    private final Set<String> ids = new HashSet<>();
    private final Map<String, String> corrected = new HashMap<>();
    private Process process;
    private int rounds;
    private int starts;

    PipeLoad(Settings settings, Path folder, long seed) throws Exception {
        this.settings = settings;
        this.folder = folder;
        random = new Random(seed);
        tickets = new Tickets(seed);
        try (Admin admin = Admin.create(settings.kafka())) {
            admin.createTopics(List.of(new NewTopic(PLAN.topic(), 2, (short) 3)))
                    .all()
                    .get();
        }
        producer = TestKafka.producer(settings);
        flow();
        start();
    }

    /** Subjects come and go with the rounds, so that there are events. */
    void flow() throws Exception {
        rounds++;
        List<Future<?>> sent = new ArrayList<>(List.of(send("broken", "{" + rounds)));
        for (int record = 0; record < 150; record++) {
            String id = "t" + random.nextInt(300);
            boolean stays = random.nextInt(8) > 0;
            boolean unused = stays ? ids.add(id) : ids.remove(id);
            sent.add(send(id, stays ? tickets.next((rounds / 4 + random.nextInt(2)) % 4) : null));
        }
        for (Future<?> one : sent) {
            one.get();
        }
    }

    /** Corrects a point that no record touches again. */
    private void name() {
        try (SluiceClient client = TestKafka.client(settings)) {
            String id = "kept" + corrected.size();
            Future<?> unused = send(id, tickets.next(0));
            ids.add(id);
            NamesClient names = new NamesClient(client, PLAN.stream());
            await().atMost(Duration.ofMinutes(3))
                    .pollInSameThread()
                    .ignoreExceptions()
                    .until(() -> names.lookUp(null, List.of(id)).clusters().get(0), Objects::nonNull);
            corrected.put(id, "name " + corrected.size());
            names.edit(List.of(new NameEdit(corrected.get(id), null, id)));
        }
    }

    void killAndRestart() throws Exception {
        assertThat(process.isAlive())
                .as("the pipe has outlived the other faults")
                .isTrue();
        name();
        flow();
        Thread.sleep(random.nextInt(300));
        process.destroyForcibly().waitFor();
        start();
    }

    void check() {
        PipeOutput output = new PipeOutput(settings, PLAN);
        output.awaitMembers(
                ids,
                members -> corrected.forEach((id, name) ->
                        assertThat(members.get(id).get("name").asText()).isEqualTo(name)));
        assertThat(output.values(PLAN.spikes()).stream().map(spike -> spike.get("cluster") + " " + spike.get("since")))
                .doesNotHaveDuplicates();
        assertThat(output.records(settings.topics().deadLetters()).stream()
                        .filter(letter ->
                                Arrays.equals(letter.key(), PLAN.topic().getBytes(UTF_8)))
                        .map(letter -> new String(letter.value(), UTF_8)))
                .hasSize(rounds)
                .doesNotHaveDuplicates();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
        producer.close();
    }

    private void start() throws IOException {
        List<String> command = Processes.sluice(
                "pipe",
                PLAN.topic(),
                "--columns=embedding",
                "--text-column=body",
                "--bootstrap-servers=" + settings.text(Setting.BOOTSTRAP_SERVERS));

        process = Processes.start(new ProcessBuilder(command), folder.resolve("pipe-" + starts++ + ".log"));
    }

    private Future<?> send(String key, String value) {
        return producer.send(
                new ProducerRecord<>(PLAN.topic(), key.getBytes(UTF_8), value == null ? null : value.getBytes(UTF_8)));
    }
}
