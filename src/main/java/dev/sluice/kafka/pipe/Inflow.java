package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.client.SluiceClient;
import dev.sluice.data.formats.Sheet;
import dev.sluice.kafka.protocol.Chunks;
import dev.sluice.kafka.protocol.HeaderNames;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.DistanceMetric;
import dev.sluice.wire.MalformedMessageException;
import dev.sluice.wire.Point;
import dev.sluice.wire.Topics;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Gathers the source's records into the next batch. Until that is sent, nothing of it is stored. */
final class Inflow {
    /** A batch ends at so many numbers, records or bytes of dead letters. */
    private static final int MOST_NUMBERS = 4_000_000;

    private static final int MOST_RECORDS = 50_000;
    private static final int MOST_LETTER_BYTES = 8 << 20;
    private static final int LARGEST_LETTER = 900_000;
    private static final int LONGEST_CAUSE = 1000;
    /** A text's start says what it is about, and all texts are kept in memory. */
    private static final int LONGEST_TEXT = 500;
    /** A batch's points share one time, so it spans only such a part of a window. */
    private static final int WINDOW_PARTS = 50;

    /** What a record says: a point, a deletion without one, or else why it cannot be used. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Change(
            ConsumerRecord<byte[], byte[]> record,
            String id,
            double @Nullable [] point,
            @Nullable String text,
            @Nullable String flaw) {}

    private final Plan plan;
    private final Source source;
    private final Preparation preparation;
    private final Ledger ledger;
    private final Tables tables;
    private final Topics topics;
    private final Deque<Change> waiting = new ArrayDeque<>();
    /** With an id column, the id that each key last had, for a deletion has only the key. */
    private final Map<ByteBuffer, String> idsByKey = new HashMap<>();

    private long numbers;
    private long letterBytes;

    Inflow(Plan plan, Source source, Preparation preparation, Ledger ledger, Tables tables, Topics topics) {
        this.plan = plan;
        this.source = source;
        this.preparation = preparation;
        this.ledger = ledger;
        this.tables = tables;
        this.topics = topics;
        ledger.origins.all().forEach((id, origin) -> noteKey(origin.key(), id));
    }

    void add(List<ConsumerRecord<byte[], byte[]>> records) {
        for (Change change : records.parallelStream().map(this::read).toList()) {
            waiting.add(change);
            count(change, 1);
        }
    }

    int size() {
        return waiting.size();
    }

    boolean isFull() {
        return numbers >= MOST_NUMBERS || waiting.size() >= MOST_RECORDS || letterBytes >= MOST_LETTER_BYTES;
    }

    /** Sends the next batch and its dead letters, and returns how many records they cover. */
    int send(Outbox outbox) {
        Ledger.Progress progress = ledger.progress();
        progress.unconfirmed = new HashMap<>();
        progress.batches++;
        Map<String, Optional<Point>> last = new LinkedHashMap<>();
        long began = waiting.element().record.timestamp();
        long newest = began;
        int taken = 0;
        for (;
                !waiting.isEmpty()
                        && (plan.windowMs() == 0
                                || Math.abs(waiting.element().record.timestamp() - began)
                                        <= plan.windowMs() / WINDOW_PARTS);
                taken++) {
            Change change = waiting.remove();
            count(change, -1);
            ConsumerRecord<byte[], byte[]> record = change.record;
            String partition = new TopicPartition(record.topic(), record.partition()).toString();
            progress.unconfirmed.putIfAbsent(partition, record.offset());
            progress.next.put(partition, record.offset() + 1);
            newest = Math.max(newest, record.timestamp());
            if (change.flaw == null) {
                take(change, last);
            } else if (record.offset() >= progress.judged.getOrDefault(partition, 0L)) {
                progress.judged.put(partition, record.offset() + 1);
                outbox.sendDeadLetter(deadLetter(record, change.flaw));
            }
        }
        if (!last.isEmpty()) {
            DatasetChunk batch = batch(last);
            progress.batchId = batch.getBatchId();
            Long time = plan.windowMs() > 0 && newest >= 0 ? newest : null;
            Chunks.of(batch).forEach(chunk -> outbox.send(topics.chunks(), plan.stream(), time, chunk));
        }
        return taken;
    }

    private void take(Change change, Map<String, Optional<Point>> last) {
        byte[] key = change.record.key();
        double[] point = change.point;
        String id = point == null ? idsByKey.getOrDefault(ByteBuffer.wrap(key), change.id) : change.id;
        // A point that is sent again counts as new, and so goes to the end.
        last.remove(id);
        if (point == null) {
            idsByKey.remove(ByteBuffer.wrap(key));
            last.put(id, Optional.empty());
            return;
        }
        last.put(id, Optional.of(new Point(id, Chunks.view(k -> point[k], point.length))));
        byte[] ownKey = Arrays.equals(key, id.getBytes(UTF_8)) ? null : key;
        noteKey(ownKey, id);
        tables.arrived(
                id, new Ledger.Origin(ownKey, change.record.partition(), change.text, ledger.progress().batches));
    }

    /** Always an upsert, so that it can replace nothing. */
    private DatasetChunk batch(Map<String, Optional<Point>> last) {
        return SluiceClient.batch(plan.stream(), BatchMode.UPSERT)
                .setMetric(
                        DistanceMetric.valueOf(preparation.encoding().metric().name()))
                .setWindowPoints(plan.windowPoints())
                .setWindowMs(plan.windowMs())
                .setPoints(last.values().stream().flatMap(Optional::stream).toList())
                .setDeleteIds(last.entrySet().stream()
                        .filter(entry -> entry.getValue().isEmpty())
                        .map(Map.Entry::getKey)
                        .toList())
                .build();
    }

    private void noteKey(byte @Nullable [] key, String id) {
        if (key != null && plan.fields().idColumn() != null) {
            idsByKey.put(ByteBuffer.wrap(key), id);
            // The keys of points that a window has dropped.
            if (idsByKey.size() > 2 * ledger.origins.all().size() + MOST_RECORDS) {
                idsByKey.values().removeIf(other -> !other.equals(id) && ledger.origins.get(other) == null);
            }
        }
    }

    private void count(Change change, int sign) {
        numbers += change.point == null ? 0 : (long) sign * change.point.length;
        letterBytes += change.flaw == null ? 0 : (long) sign * change.record.serializedValueSize();
    }

    private Change read(ConsumerRecord<byte[], byte[]> record) {
        try {
            if (record.value() == null) {
                return new Change(record, source.checked(source.keyText(record.key())), null, null, null);
            }
            Sheet sheet = Source.sheet(List.of(source.value(record)));
            int column = sheet.names()
                    .indexOf(
                            plan.fields().textColumn() == null
                                    ? ""
                                    : plan.fields().textColumn());
            String text = column < 0 ? null : start(sheet.data().get(0).cell(column), LONGEST_TEXT);
            return new Change(record, source.id(record.key(), sheet), preparation.point(sheet), text, null);
        } catch (MalformedMessageException | IllegalArgumentException e) {
            // The reader speaks of a file's rows and flags.
            String cause = String.valueOf(e.getMessage())
                    .replaceFirst("^row 1, column \\d+ \\((.*?)\\)", "$1")
                    .replaceFirst("; (--missing|correct it).*", "");
            return new Change(record, "", null, null, start(cause, LONGEST_CAUSE));
        }
    }

    private ProducerRecord<byte[], byte[]> deadLetter(ConsumerRecord<byte[], byte[]> record, String cause) {
        byte[] value = Objects.requireNonNullElse(record.value(), new byte[0]);
        ProducerRecord<byte[], byte[]> letter = new ProducerRecord<>(
                topics.deadLetters(),
                record.topic().getBytes(UTF_8),
                Arrays.copyOf(value, Math.min(value.length, LARGEST_LETTER)));
        HeaderNames.ofDeadLetter(cause, record.topic(), record.partition(), record.offset())
                .forEach(letter.headers()::add);
        if (value.length > LARGEST_LETTER) {
            letter.headers()
                    .add(HeaderNames.TRUNCATED, String.valueOf(value.length).getBytes(UTF_8));
        }
        return letter;
    }

    private static String start(String text, int length) {
        return text.length() <= length ? text : text.substring(0, text.offsetByCodePoints(length + 1, -1));
    }
}
