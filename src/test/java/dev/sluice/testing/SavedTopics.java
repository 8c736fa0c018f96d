package dev.sluice.testing;

import dev.sluice.kafka.config.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Topics of one partition as a file, with a line for each record: its topic, time, key and value. */
public final class SavedTopics {
    private SavedTopics() {}

    public static void save(Settings settings, List<String> topics, Path file) throws IOException {
        List<String> lines = new ArrayList<>();
        for (String topic : topics) {
            try (TopicReader reader = new TopicReader(settings, topic)) {
                reader.records()
                        .forEach(record -> lines.add(String.join(
                                " ",
                                topic,
                                String.valueOf(record.timestamp()),
                                text(record.key()),
                                text(record.value()))));
            }
        }
        Files.write(file, lines);
    }

    public static void restore(Settings settings, Path file) throws Exception {
        List<String[]> records = Files.readAllLines(file).stream()
                .map(line -> line.split(" ", -1))
                .toList();
        List<String> topics = records.stream().map(parts -> parts[0]).distinct().toList();
        try (Admin admin = Admin.create(settings.kafka())) {
            admin.createTopics(topics.stream()
                            .map(name -> new NewTopic(name, 1, (short) 1)
                                    .configs(
                                            name.matches(".*(changelog|state|members|clusters)")
                                                    ? Map.of("cleanup.policy", "compact")
                                                    : Map.of("retention.ms", "-1")))
                            .toList())
                    .all()
                    .get();
        }
        try (KafkaProducer<byte[], byte[]> producer =
                TestKafka.producer(settings.with(Map.of("kafka.linger.ms", "0")))) {
            for (String[] parts : records) {
                producer.send(new ProducerRecord<>(
                                parts[0], 0, Long.valueOf(parts[1]), bytes(parts[2]), bytes(parts[3])))
                        .get();
            }
        }
    }

    private static String text(byte[] bytes) {
        return bytes == null ? "-" : Base64.getEncoder().encodeToString(bytes);
    }

    private static byte[] bytes(String text) {
        return text.equals("-") ? null : Base64.getDecoder().decode(text);
    }
}
