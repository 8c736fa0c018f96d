package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.kafka.protocol.TrackedMap;
import dev.sluice.kafka.subjects.SpikeWatch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * All that a pipe remembers, in memory and on its compacted state topic. What changes is written in the transaction that carries
 * its effects. A key is a letter for its kind and then an id, and a value is JSON under the names of these records. The pipe's thread
 * writes to it, and others may read its maps.
 */
public final class Ledger {
    static final int FORMAT = 2;

    private static final ObjectMapper JSON =
            new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);

    /**
     * What is fixed for good.
     *
     * @param begunIn1 whether the pipe began in format 1, whose way of reading keys and dates it then keeps
     */
    record Setup(int format, String topic, String into, Plan.Fields fields, Preparation preparation, boolean begunIn1) {
        boolean readsAsFormat1() {
            return begunIn1 || format == 1;
        }
    }

    /** Why a point is on its way out of the stream. */
    public enum Left {
        DELETED,
        OUT_OF_WINDOW
    }

    /**
     * A point that was sent to the stream.
     *
     * @param key the record's, unless it is the id's own bytes. With an id column, the digest of the key that last brought this id
     * @param keySchema the header that named the key's schema, as its name, '=' and its value in base64
     * @param partition that of its row
     * @param parts by field, what a later record may refer to as unchanged
     * @param batch the last batch that had the point, or its deletion
     * @param order counts the records that were read
     * @param arrival the order of the id's first record
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Origin(
            byte @Nullable [] key,
            @Nullable String keySchema,
            int partition,
            @Nullable String text,
            @Nullable Map<String, String> parts,
            long batch,
            long time,
            long order,
            long arrival,
            @Nullable Left left) {
        /** Only where its row goes. */
        static Origin at(byte @Nullable [] key, @Nullable String keySchema, int partition) {
            return new Origin(key, keySchema, partition, null, null, 0, 0, 0, 0, null);
        }

        Origin in(long otherBatch, @Nullable Left why) {
            return new Origin(key, keySchema, partition, text, parts, otherBatch, time, order, arrival, why);
        }

        Origin withoutKey() {
            return new Origin(null, null, partition, text, parts, batch, time, order, arrival, left);
        }
    }

    /**
     * A member's row.
     *
     * @param ownName whether the name is the point's, and not its cluster's
     */
    public record Member(
            long cluster,
            @Nullable String name,
            boolean ownName,
            @Nullable Double confidence,
            @Nullable Long time) {}

    /** A cluster's row. */
    public record About(
            int points,
            List<String> examples,
            List<String> words,
            @Nullable String name,
            @Nullable Long theme,
            List<String> themeWords) {
        static final About NOTHING = new About(0, List.of(), List.of(), null, null, List.of());

        public About {
            themeWords = Objects.requireNonNullElse(themeWords, List.of());
        }
    }

    /** A spike as it was told, and how it has gone on. Its number counts among the events'. */
    public record Spike(
            long number,
            long cluster,
            @Nullable String name,
            List<String> words,
            List<String> examples,
            int records,
            double expected,
            long since,
            long time,
            SpikeWatch.Ongoing ongoing) {
        Spike with(SpikeWatch.Ongoing now) {
            return new Spike(number, cluster, name, words, examples, records, expected, since, time, now);
        }
    }

    /** An event, of which the last few are kept for the page. The first clusters are one of the kind FOUND, with their number as its points. */
    public record News(
            long number,
            String kind,
            long cluster,
            @Nullable Long other,
            About about,
            long time) {}

    /** How far the pipe has come. Offsets are by topic and partition, such as {@code tickets-0}. */
    static final class Progress {
        /** The offset to read next. */
        public Map<String, Long> next = new HashMap<>();
        /** Where the batch that has no receipt yet began. */
        public Map<String, Long> unconfirmed = new HashMap<>();
        /** Records before these have had their dead letters. */
        public Map<String, Long> judged = new HashMap<>();
        /** By topic, what the offsets and the rows belong to. */
        public Map<String, String> identities = new HashMap<>();
        /** The id of the batch by which the pipe took the stream. */
        public @Nullable String owner;

        public @Nullable String batchId;
        public long batches;
        /** While the source is read anew: points of this batch and earlier ones leave unless their records come again. */
        public long staleBatch = -1;
        /** Whether all points must leave before any is read, because the ids of another topic may mean other things. */
        public boolean emptying;
        /** The order of the last record. */
        public long records;
        /** The newest record time. */
        public long clock;
        /** When all of the source had last been read, by the pipe's clock. */
        public long caughtUpAt;
        /** The stream's points, at the last receipt. */
        public int points;

        public @Nullable String requestId;
        public String goal = "";
        /** Whether it has ended, has had a gap, or is of format 1. */
        public boolean needsNewRequest;
        /** The last update that the tables include. */
        public long sequence;
        /** The tables have never had this cluster id, nor a higher one. */
        public long nextCluster;

        /** Whether the members may have rows of points that have left. */
        public boolean keptRows;
        /** How many events and spikes there have been. */
        public long news;
        /** The last arrival that was examined for spikes. */
        public long examined;

        /** Has the records of the batch without a receipt read again. To apply them twice does no harm. */
        void takeBack() {
            if (batchId != null) {
                next.putAll(unconfirmed);
                batchId = null;
            }
        }
    }

    private record Part<T>(char kind, Class<T> type, TrackedMap<String, T> entries) {
        void restore(String id, byte @Nullable [] value) throws IOException {
            entries.restore(id, value == null ? null : JSON.readValue(value, type));
        }
    }

    final TrackedMap<String, Origin> origins = new TrackedMap<>();
    final TrackedMap<String, Member> members = new TrackedMap<>();
    final TrackedMap<String, About> clusters = new TrackedMap<>();
    final TrackedMap<String, News> news = new TrackedMap<>();
    final TrackedMap<String, Spike> spikes = new TrackedMap<>();
    private final TrackedMap<String, Setup> setup = new TrackedMap<>();
    private final TrackedMap<String, Progress> progress = new TrackedMap<>();
    private final List<Part<?>> parts = List.of(
            new Part<>('s', Setup.class, setup),
            new Part<>('o', Origin.class, origins),
            new Part<>('m', Member.class, members),
            new Part<>('c', About.class, clusters),
            new Part<>('n', News.class, news),
            new Part<>('k', Spike.class, spikes),
            new Part<>('p', Progress.class, progress));
    private final String topic;

    Ledger(String topic) {
        this.topic = topic;
    }

    Optional<Setup> setup() {
        return Optional.ofNullable(setup.get(""));
    }

    void fix(Setup fixed) {
        setup.put("", fixed);
    }

    /** It is written with every change. */
    Progress progress() {
        if (progress.get("") == null) {
            progress.restore("", new Progress());
        }
        return Objects.requireNonNull(progress.get(""));
    }

    /** For another thread, which may get the one before. */
    @Nullable
    String requestId() {
        Progress known = progress.get("");
        return known == null ? null : known.requestId;
    }

    void restore(ConsumerRecord<byte[], byte[]> record) {
        String key = new String(Objects.requireNonNullElse(record.key(), new byte[0]), UTF_8);
        byte[] value = record.value();
        try {
            if (key.startsWith("m") && value != null && value.length > 0 && value[0] != '{') {
                // Format 1 has the cluster alone.
                members.restore(
                        key.substring(1), new Member(JSON.readValue(value, Long.class), null, false, null, null));
                return;
            }
            parts.stream()
                    .filter(part -> key.startsWith(String.valueOf(part.kind)))
                    .findFirst()
                    .orElseThrow(() -> new IOException("unknown key"))
                    .restore(key.substring(1), value);
            if (key.equals("s") && setup().filter(read -> read.format > FORMAT).isPresent()) {
                throw new IOException("a newer format");
            }
        } catch (IOException e) {
            throw new IllegalStateException(
                    "offset " + record.offset() + " of " + topic
                            + " was not written by this version of the pipe, or an older one",
                    e);
        }
    }

    /** The records for all that has changed since the last call. Nothing is stored before the setup is. */
    List<ProducerRecord<byte[], byte[]>> changes() {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        if (setup().isPresent()) {
            parts.forEach(part -> part.entries.drain((id, value) -> records.add(record(part.kind + id, value))));
            records.add(record("p", progress()));
        }
        return records;
    }

    /** The records that remove it all, with the setup last. */
    List<ProducerRecord<byte[], byte[]>> tombstones() {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        parts.forEach(part -> part.entries.all().keySet().forEach(id -> records.add(record(part.kind + id, null))));
        Collections.reverse(records);
        return records;
    }

    static byte[] json(Object value) {
        try {
            return JSON.writeValueAsBytes(value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private ProducerRecord<byte[], byte[]> record(String key, @Nullable Object value) {
        return new ProducerRecord<>(topic, 0, key.getBytes(UTF_8), value == null ? null : json(value));
    }
}
