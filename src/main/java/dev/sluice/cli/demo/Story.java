package dev.sluice.cli.demo;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceClient;
import dev.sluice.data.formats.JsonRows;
import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.IntUnaryOperator;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** The demo: tickets arrive, their clusters appear with words, a new subject is born, and a consumer of the events reacts. */
public final class Story {
    private static final String TOPIC = "tickets";
    private static final int FIRST_SUBJECTS = 3;
    private static final int FIRST_TICKETS = 900;
    private static final int LATER_TICKETS = 200;
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final Console console;
    private final Tickets tickets = new Tickets(1);
    private int sent;

    private Story(Console console) {
        this.console = console;
    }

    public static void tell(LocalStack stack, Console console) throws IOException {
        Plan plan = Plan.of(TOPIC, List.of("embedding"), "body");
        Map<String, Object> kafka = stack.settings.kafka();
        Map<String, Object> reading = new HashMap<>(kafka);
        reading.putAll(Map.of(
                "isolation.level",
                "read_committed",
                "auto.offset.reset",
                "earliest",
                "allow.auto.create.topics",
                false));
        Story story = new Story(console);
        try (KafkaProducer<String, String> producer =
                        new KafkaProducer<>(kafka, new StringSerializer(), new StringSerializer());
                KafkaConsumer<String, String> events =
                        new KafkaConsumer<>(reading, new StringDeserializer(), new StringDeserializer());
                SluiceClient client = stack.settings.client().connect()) {
            stack.createTopics(List.of(TOPIC), 2);
            console.print(
                    "%d tickets arrive on the topic %s, as JSON with a body and an embedding.", FIRST_TICKETS, TOPIC);
            story.send(producer, FIRST_TICKETS, ticket -> ticket % FIRST_SUBJECTS);
            story.paragraph("  $ sluice pipe " + TOPIC + " --columns embedding --text-column body");
            story.paragraph("A consumer of " + plan.events() + " reads:");
            Pipe pipe = Pipe.start(plan, stack.settings);
            try (pipe) {
                events.assign(List.of(new TopicPartition(plan.events(), 0)));
                story.awaitEvents(events);
                story.paragraph(LATER_TICKETS + " more arrive, half of them about something new:");
                story.send(
                        producer, LATER_TICKETS, ticket -> ticket % 2 == 0 ? FIRST_SUBJECTS : ticket % FIRST_SUBJECTS);
                JsonNode news = story.awaitEvents(events);
                String example = news.path("examples").path(0).asText();
                story.paragraph("The consumer reacts: \"New subject '"
                        + news.path("words").path(0).asText() + "': see " + example + "\".");
                story.paragraph("  $ sluice lookup " + example + " --stream " + TOPIC);
                console.print(
                        "  %s", client.lookup(TOPIC, null, List.of(example)).get(0));
                story.paragraph(plan.members() + " has each ticket's cluster, and " + plan.descriptions()
                        + " each cluster's words.");
            }
        }
    }

    private void paragraph(String text) {
        console.print("");
        console.print("%s", text);
    }

    private void send(KafkaProducer<String, String> producer, int count, IntUnaryOperator subject) {
        for (int end = sent + count; sent < end; sent++) {
            Future<?> unused = producer.send(
                    new ProducerRecord<>(TOPIC, "ticket-" + sent, tickets.next(subject.applyAsInt(sent))));
        }
        producer.flush();
    }

    /** Prints the next events, and returns the last of them. */
    private JsonNode awaitEvents(KafkaConsumer<String, String> events) throws IOException {
        JsonNode last = null;
        for (long began = System.nanoTime(); last == null; ) {
            if (System.nanoTime() - began > PATIENCE.toNanos()) {
                throw new IllegalStateException("no event came within " + PATIENCE.toSeconds() + " s");
            }
            for (ConsumerRecord<String, String> record : events.poll(Duration.ofMillis(200))) {
                last = JsonRows.JSON.readTree(record.value());
                List<String> words = new ArrayList<>();
                last.path("words").forEach(word -> words.add(word.asText()));
                console.print(
                        "  %s cluster %s, %4d tickets: %s",
                        last.path("kind").asText(),
                        record.key(),
                        last.path("points").asInt(),
                        String.join(", ", words));
            }
        }
        return last;
    }
}
