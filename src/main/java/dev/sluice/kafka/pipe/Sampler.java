package dev.sluice.kafka.pipe;

import dev.sluice.data.formats.TableException;
import dev.sluice.wire.MalformedMessageException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Draws the first sample from all along each partition, since a topic's first records are seldom like the rest. */
final class Sampler {
    private static final Logger LOG = LoggerFactory.getLogger(Sampler.class);
    private static final int PLACES = 30;
    private static final int RECORDS = 3000;
    /** Scales and levels are fixed from so many records, or from the fewer if no more come for a while. */
    private static final int ENOUGH = 200;

    private static final int FEWEST = 20;
    private static final Duration QUIET = Duration.ofSeconds(5);

    private final KafkaConsumer<byte[], byte[]> consumer;
    private final Source source;
    private Map<TopicPartition, Long> ends = Map.of();
    private long grewAt;
    private List<Source.Value> sample = List.of();
    private String told = "";

    Sampler(KafkaConsumer<byte[], byte[]> consumer, Source source) {
        this.consumer = consumer;
        this.source = source;
    }

    /** Nothing while the topic has too few records. */
    Optional<Preparation> prepare(List<TopicPartition> partitions) {
        Map<TopicPartition, Long> now = consumer.endOffsets(partitions);
        String refusal = "";
        if (!now.equals(ends)) {
            ends = now;
            grewAt = System.nanoTime();
            Map<String, Source.Value> byId = new LinkedHashMap<>();
            for (ConsumerRecord<byte[], byte[]> record : draw()) {
                try {
                    Source.Value value = source.value(record);
                    byId.put(source.id(record.key(), Source.sheet(List.of(value))), value);
                } catch (TableException | MalformedMessageException e) {
                    refusal = "; one cannot be used, because " + e.getMessage();
                }
            }
            sample = List.copyOf(byId.values());
            String waiting =
                    "Waiting for records to choose the columns by: " + sample.size() + " of " + FEWEST + refusal;
            if (sample.size() < FEWEST && !waiting.equals(told)) {
                LOG.warn(waiting);
                told = waiting;
            }
        }
        boolean quiet = System.nanoTime() - grewAt > QUIET.toNanos();
        if (sample.isEmpty() || (sample.size() < FEWEST && !quiet)) {
            return Optional.empty();
        }
        List<String> notices = new ArrayList<>();
        Preparation preparation = Preparation.of(sample, source.fields(), notices::add);
        if (!preparation.isPlain() && sample.size() < (quiet ? FEWEST : ENOUGH)) {
            return Optional.empty();
        }
        notices.forEach(notice -> LOG.warn("notice: {}", notice));
        return Optional.of(preparation);
    }

    private List<ConsumerRecord<byte[], byte[]>> draw() {
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        Map<TopicPartition, Long> starts = consumer.beginningOffsets(ends.keySet());
        double all = ends.entrySet().stream()
                .mapToLong(end -> end.getValue() - starts.getOrDefault(end.getKey(), 0L))
                .sum();
        ends.forEach((partition, end) -> {
            long start = starts.getOrDefault(partition, 0L);
            int places = all <= RECORDS ? 1 : (int) Math.ceil(PLACES * (end - start) / all);
            int each = all <= RECORDS ? RECORDS : (int) Math.ceil(RECORDS * (end - start) / all / places);
            consumer.assign(List.of(partition));
            for (int place = 0; place < places; place++) {
                long limit = start + (end - start) * (place + 1) / places;
                consumer.seek(partition, start + (end - start) * place / places);
                for (int wanted = records.size() + each;
                        records.size() < wanted && consumer.position(partition) < limit; ) {
                    consumer.poll(Term.POLL).records(partition).stream()
                            .filter(record -> record.value() != null && record.offset() < limit)
                            .limit((long) wanted - records.size())
                            .forEach(records::add);
                }
            }
        });
        return records;
    }
}
