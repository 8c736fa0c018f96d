package dev.sluice.cli.demo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.sluice.cli.page.Gate;
import dev.sluice.cli.page.PageServer;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceClient;
import dev.sluice.data.formats.JsonRows;
import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import dev.sluice.kafka.subjects.NamesClient;
import dev.sluice.wire.NameEdit;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** The demo: tickets of plain text arrive and their subjects appear, one is named, a new one is born, and another spikes. */
public final class Story {
    private static final String TOPIC = "tickets";
    private static final int FIRST_TICKETS = 900;
    private static final int WINDOW = 5000;
    private static final int SHOWN = 6;
    /** Between tickets, while someone watches the page. */
    private static final long PACE_MS = 100;

    private static final long QUICK_PACE_MS = 10;

    private static final Duration PATIENCE = Duration.ofMinutes(3);

    private final Console console;
    private final Plan plan = Plan.embedding(TOPIC, "body").with(new Plan.Window(WINDOW, 0, null, false));
    private final Tickets tickets = new Tickets(1);
    private final KafkaProducer<String, String> producer;
    private final KafkaConsumer<String, String> consumer;
    private final List<ConsumerRecord<String, String>> unread = new ArrayList<>();
    private final long paceMs;
    private int sent;

    private Story(
            Console console,
            KafkaProducer<String, String> producer,
            KafkaConsumer<String, String> consumer,
            long paceMs)
            throws IOException {
        this.console = console;
        this.producer = producer;
        this.consumer = consumer;
        this.paceMs = paceMs;
    }

    /** With a page, tickets keep coming until the thread is interrupted. */
    public static void tell(LocalStack stack, Console console, @Nullable Gate page)
            throws IOException, InterruptedException {
        Map<String, Object> kafka = stack.settings.kafka();
        Map<String, Object> reading = new HashMap<>(kafka);
        reading.putAll(Map.of(
                "isolation.level",
                "read_committed",
                "auto.offset.reset",
                "earliest",
                "allow.auto.create.topics",
                false));
        try (KafkaProducer<String, String> producer =
                        new KafkaProducer<>(kafka, new StringSerializer(), new StringSerializer());
                KafkaConsumer<String, String> consumer =
                        new KafkaConsumer<>(reading, new StringDeserializer(), new StringDeserializer());
                SluiceClient client = stack.settings.client().connect()) {
            stack.createTopics(List.of(TOPIC), 2);
            Story story = new Story(console, producer, consumer, page == null ? QUICK_PACE_MS : PACE_MS);
            story.sendFirst();
            try (Pipe pipe = Pipe.start(story.plan, stack.settings);
                    PageServer server = page == null ? null : new PageServer(page, pipe.view())) {
                if (server != null) {
                    story.paragraph("The page is at " + server.address());
                }
                story.tell(new NamesClient(client, TOPIC));
                if (server != null) {
                    story.paragraph("Tickets keep coming, until Ctrl-C. The page is at " + server.address());
                    story.goOn();
                }
            }
        }
    }

    private void sendFirst() {
        console.print(
                "%d tickets are on the topic %s, such as {\"body\": \"%s\"}", FIRST_TICKETS, TOPIC, tickets.usual());
        long now = System.currentTimeMillis();
        IntStream.range(0, FIRST_TICKETS).forEach(at -> send(tickets.usual(), now - (FIRST_TICKETS - at) * PACE_MS));
        paragraph("  $ sluice pipe " + TOPIC + " --embed body");
    }

    private void tell(NamesClient names) throws IOException, InterruptedException {
        consumer.assign(Stream.of(plan.events(), plan.spikes())
                .map(topic -> new TopicPartition(topic, 0))
                .toList());
        List<JsonNode> first = new ArrayList<>(List.of(await(plan.events(), event -> true, null)));
        for (ConsumerRecord<String, String> record : unread) {
            first.add(JsonRows.JSON.readTree(record.value()));
        }
        unread.clear();
        paragraph(plan.events() + " tells of " + first.size() + " subjects. The largest:");
        first.stream()
                .sorted(Comparator.comparingInt(event -> -event.path("points").asInt()))
                .limit(SHOWN)
                .forEach(this::print);

        name(names, "Late parcels", "late");
        name(names, "Charged twice", "twice");

        paragraph("More tickets arrive, and a few are about something new:");
        print(await(
                plan.events(),
                event -> event.path("kind").asText().equals("BORN"),
                () -> tickets.among(12, Tickets.NEW_SUBJECT)));

        paragraph("Then the shop's billing goes wrong, and " + plan.spikes() + " says:");
        JsonNode spike = await(plan.spikes(), told -> !told.path("name").isNull(), () -> tickets.among(3, "twice"));
        console.print(
                "  \"%s\" has %d tickets, where %.0f would be usual",
                spike.path("name").asText(),
                spike.path("records").asInt(),
                spike.path("expected").asDouble());
        paragraph(plan.members() + " has each ticket's cluster and name, and " + plan.descriptions()
                + " each cluster's words.");
    }

    /** Names the clusters to which a few more tickets on the subject go. */
    private void name(NamesClient names, String name, String subject) throws InterruptedException {
        List<String> ids = Stream.generate(() -> send(tickets.about(subject), System.currentTimeMillis()))
                .limit(SHOWN)
                .toList();
        List<@Nullable Long> found = names.lookUp(null, ids).clusters();
        for (long began = System.nanoTime();
                found.contains(null);
                found = names.lookUp(null, ids).clusters()) {
            checkPatience(began);
            Thread.sleep(100);
        }
        List<Long> clusters = found.stream()
                .map(Objects::requireNonNull)
                .filter(cluster -> cluster >= 0)
                .distinct()
                .sorted()
                .toList();
        names.edit(clusters.stream()
                .map(cluster -> new NameEdit(name, cluster, null))
                .toList());
        paragraph("  $ sluice name '" + name + "' --stream " + TOPIC + " --cluster "
                + clusters.stream().map(String::valueOf).collect(Collectors.joining(",")));
    }

    /** Every few minutes another subject flares up. */
    private void goOn() throws InterruptedException {
        List<String> flaring = List.of("twice", "password", "discount", "refund");
        for (int ticket = 0; ; ticket++) {
            int round = ticket / 2400;
            send(
                    ticket % 2400 < 600
                            ? tickets.among(3, flaring.get(round % flaring.size()))
                            : tickets.among(25, Tickets.NEW_SUBJECT),
                    System.currentTimeMillis());
            Thread.sleep(paceMs);
        }
    }

    /** Sends tickets, if there are any, until the topic has such a record. */
    private JsonNode await(String topic, Predicate<JsonNode> wanted, @Nullable Supplier<String> more)
            throws IOException, InterruptedException {
        for (long began = System.nanoTime(); ; checkPatience(began)) {
            if (more != null) {
                send(more.get(), System.currentTimeMillis());
            }
            Thread.sleep(paceMs);
            consumer.poll(Duration.ZERO).forEach(unread::add);
            while (!unread.isEmpty()) {
                ConsumerRecord<String, String> record = unread.remove(0);
                JsonNode told = JsonRows.JSON.readTree(record.value());
                if (record.topic().equals(topic) && wanted.test(told)) {
                    return told;
                }
            }
        }
    }

    private static void checkPatience(long began) {
        if (System.nanoTime() - began > PATIENCE.toNanos()) {
            throw new IllegalStateException("the pipe has not answered within " + PATIENCE.toSeconds() + " s");
        }
    }

    private String send(String body, long time) {
        String id = "ticket-" + sent++;
        Future<?> unused = producer.send(new ProducerRecord<>(
                TOPIC,
                null,
                time,
                id,
                JsonNodeFactory.instance.objectNode().put("body", body).toString()));
        return id;
    }

    private void print(JsonNode event) {
        List<String> words = new ArrayList<>();
        event.path("words").forEach(word -> words.add(word.asText()));
        console.print(
                "  %s cluster %2d, %3d tickets: %s",
                event.path("kind").asText(),
                event.path("cluster").asLong(),
                event.path("points").asInt(),
                String.join(", ", words.subList(0, Math.min(words.size(), 5))));
    }

    private void paragraph(String text) {
        console.print("");
        console.print("%s", text);
    }
}
