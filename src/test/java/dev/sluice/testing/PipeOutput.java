package dev.sluice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.pipe.Plan;
import dev.sluice.kafka.subjects.NamesClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A pipe's three JSON topics, as a consumer sees them. */
public record PipeOutput(Settings settings, Plan plan) {
    /** Each key's last value. A key may move to another partition, but has a row in only one. */
    public Map<String, JsonNode> table(String topic) {
        Map<Map.Entry<Integer, String>, JsonNode> rows = new HashMap<>();
        records(topic)
                .forEach(record -> rows.compute(
                        Map.entry(record.partition(), new String(record.key(), UTF_8)),
                        (key, old) -> record.value() == null ? null : json(record)));
        return rows.entrySet().stream()
                .collect(Collectors.toMap(row -> row.getKey().getValue(), Map.Entry::getValue));
    }

    public List<JsonNode> values(String topic) {
        return records(topic).stream().map(PipeOutput::json).toList();
    }

    public List<ConsumerRecord<byte[], byte[]>> records(String topic) {
        try (TopicReader reader =
                new TopicReader(settings.with(Map.of("kafka.allow.auto.create.topics", "false")), topic)) {
            return reader.records();
        }
    }

    /** Waits until the members are these ids, and the tables agree with the stream and with each other. */
    public void awaitMembers(Set<String> ids) {
        awaitMembers(ids, members -> {});
    }

    /** And until the members pass a further check. */
    public void awaitMembers(Set<String> ids, Consumer<Map<String, JsonNode>> check) {
        try (SluiceClient client = TestKafka.client(settings)) {
            await().atMost(Duration.ofSeconds(Long.getLong("patience", 120)))
                    .pollInSameThread()
                    .ignoreExceptions()
                    .untilAsserted(() -> {
                        Map<String, JsonNode> members = table(plan.members());
                        assertThat(members.keySet().equals(ids))
                                .as(
                                        "%d members for %d ids; missing %s, and stale %s",
                                        members.size(),
                                        ids.size(),
                                        ids.stream()
                                                .filter(id -> !members.containsKey(id))
                                                .limit(5)
                                                .toList(),
                                        members.keySet().stream()
                                                .filter(id -> !ids.contains(id))
                                                .limit(5)
                                                .toList())
                                .isTrue();
                        List<String> all = List.copyOf(ids);
                        List<Long> clusters = all.stream()
                                .map(id -> members.get(id).get("cluster").asLong())
                                .toList();
                        NamesClient.Placed known = new NamesClient(client, plan.stream()).lookUp(null, all);
                        assertThat(clusters).isEqualTo(known.clusters());
                        assertThat(all.stream()
                                        .map(id -> members.get(id).path("name").textValue()))
                                .containsExactlyElementsOf(known.details().names());
                        check.accept(members);
                        Map<String, Long> sizes = clusters.stream()
                                .filter(cluster -> cluster >= 0)
                                .collect(Collectors.groupingBy(String::valueOf, Collectors.counting()));
                        assertThat(table(plan.descriptions()))
                                .hasSameSizeAs(sizes)
                                .allSatisfy((cluster, row) -> {
                                    assertThat(row.get("points").asLong()).isEqualTo(sizes.get(cluster));
                                    assertThat(row.get("examples"))
                                            .isNotEmpty()
                                            .allMatch(id -> members.get(id.asText())
                                                    .get("cluster")
                                                    .asText()
                                                    .equals(cluster));
                                });
                        assertThat(living()).isEqualTo(sizes.keySet());
                    });
        }
    }

    /** The clusters that the events leave. None may be born or retired twice. */
    private Set<String> living() {
        Set<String> living = new HashSet<>();
        for (ConsumerRecord<byte[], byte[]> record : records(plan.events())) {
            JsonNode event = json(record);
            String cluster = event.get("cluster").asText();
            assertThat(event.get("kind").asText().matches("BORN|SPLIT") ? living.add(cluster) : living.remove(cluster))
                    .as(event.toString())
                    .isTrue();
        }
        return living;
    }

    private static JsonNode json(ConsumerRecord<byte[], byte[]> record) {
        try {
            return new ObjectMapper().readTree(record.value());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
