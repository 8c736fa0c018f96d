package dev.sluice.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;

class LocalStackIT {
    @Test
    void aNewTopicTakesABurstAtOnceAndLosesNothing() throws Exception {
        String value = "x".repeat(5000);
        try (LocalStack stack = LocalStack.throwaway();
                KafkaProducer<String, String> producer =
                        new KafkaProducer<>(stack.settings.kafka(), new StringSerializer(), new StringSerializer())) {
            for (int turn = 0; turn < 10; turn++) {
                String topic = "burst" + turn;
                stack.createTopics(List.of(topic, topic + ".other"), 3);
                assertThat(IntStream.range(0, 200)
                                .mapToObj(key -> producer.send(new ProducerRecord<>(topic, "k" + key, value)))
                                .toList())
                        .allSatisfy(sent -> assertThat(sent).succeedsWithin(Duration.ofSeconds(20)));
            }
        }
    }
}
