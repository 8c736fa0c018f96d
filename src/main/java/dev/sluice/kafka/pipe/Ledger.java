package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * All that a pipe remembers, in memory and on its compacted state topic. What changes is written in the transaction that carries
 * its effects. A key is a letter for its kind and then an id, and a value is JSON under the names of these records.
 */
final class Ledger {
    static final int FORMAT = 1;
    private static final ObjectMapper JSON =
            new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);

    /** What is fixed for good. */
    record Setup(int format, String topic, String into, Plan.Fields fields, Preparation preparation) {}

    /**
     * Where a point came from.
     *
     * @param key the record's, unless it is the id's own bytes
     * @param batch the last batch that had the point
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Origin(
            byte @Nullable [] key, int partition, @Nullable String text, long batch) {}

    /** A cluster's row. */
    record About(int points, List<String> examples, List<String> words) {}

    /** How far the pipe has come. Offsets are by topic and partition, such as {@code tickets-0}. */
    static final class Progress {
        /** The offset to read next. */
        public Map<String, Long> next = new HashMap<>();
        /** Where the batch that has no receipt yet began. */
        public Map<String, Long> unconfirmed = new HashMap<>();
        /** Records before these have had their dead letters. */
        public Map<String, Long> judged = new HashMap<>();

        public @Nullable String batchId;
        public long batches;
        /** The stream's points, at the last receipt. */
        public int points;

        public @Nullable String requestId;
        public String goal = "";
        /** The last update that the tables include. */
        public long sequence;
    }

    final Part<Setup> setup = new Part<>('s', Setup.class);
    final Part<Origin> origins = new Part<>('o', Origin.class);
    final Part<Long> members = new Part<>('m', Long.class);
    final Part<About> clusters = new Part<>('c', About.class);
    private final Part<Progress> progress = new Part<>('p', Progress.class);
    private final List<Part<?>> parts = List.of(setup, origins, members, clusters, progress);
    private final String topic;

    /** The entries of one kind. */
    static final class Part<T> {
        private final char kind;
        private final Class<T> type;
        private final Map<String, T> entries = new HashMap<>();
        private final Set<String> changed = new HashSet<>();

        private Part(char kind, Class<T> type) {
            this.kind = kind;
            this.type = type;
        }

        @Nullable
        T get(String id) {
            return entries.get(id);
        }

        Map<String, T> all() {
            return Collections.unmodifiableMap(entries);
        }

        /** Null removes the entry. */
        void put(String id, @Nullable T value) {
            entries.compute(id, (same, old) -> value);
            changed.add(id);
        }

        private void restore(String id, byte @Nullable [] value) throws IOException {
            if (value == null) {
                entries.remove(id);
            } else {
                entries.put(id, JSON.readValue(value, type));
            }
        }
    }

    Ledger(String topic) {
        this.topic = topic;
    }

    /** It is written with every change. */
    Progress progress() {
        return progress.entries.computeIfAbsent("", unused -> new Progress());
    }

    void restore(ConsumerRecord<byte[], byte[]> record) {
        String key = new String(Objects.requireNonNullElse(record.key(), new byte[0]), UTF_8);
        try {
            parts.stream()
                    .filter(part -> key.startsWith(String.valueOf(part.kind)))
                    .findFirst()
                    .orElseThrow(() -> new IOException("unknown key"))
                    .restore(key.substring(1), record.value());
        } catch (IOException e) {
            throw new IllegalStateException(
                    "offset " + record.offset() + " of " + topic
                            + " was not written by this version of the pipe, or an older one",
                    e);
        }
    }

    /** The records for all that has changed since the last call. */
    List<ProducerRecord<byte[], byte[]>> changes() {
        progress.put("", progress());
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        for (Part<?> part : parts) {
            for (String id : part.changed) {
                Object value = part.get(id);
                records.add(new ProducerRecord<>(
                        topic, 0, (part.kind + id).getBytes(UTF_8), value == null ? null : json(value)));
            }
            part.changed.clear();
        }
        return records;
    }

    static byte[] json(Object value) {
        try {
            return JSON.writeValueAsBytes(value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
