package dev.sluice.kafka.pipe;

import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** What one offset of the source means for the stream. */
sealed interface Change {
    /** Where it stood, and the offset to read after it. */
    record At(TopicPartition partition, long offset, long next) {
        static At of(ConsumerRecord<?, ?> record) {
            return new At(new TopicPartition(record.topic(), record.partition()), record.offset(), record.offset() + 1);
        }
    }

    /** A record's key, with the header that names its schema in the form of {@link Ledger.Origin}. */
    @SuppressWarnings("ArrayRecordComponent")
    record Key(byte @Nullable [] bytes, @Nullable String schema) {}

    At at();

    /** About the heap that it takes. */
    default long bytes() {
        return 300;
    }

    /**
     * A point.
     *
     * @param point a float[] or a double[], or null if it is as before
     * @param text null if there is none, or it is as before
     */
    record Put(
            At at,
            String id,
            Key key,
            @Nullable Object point,
            @Nullable String text,
            Map<String, String> parts,
            long time)
            implements Change {
        @Override
        public long bytes() {
            return 300
                    + (key.bytes == null ? 0 : key.bytes.length)
                    + (text == null ? 0 : 2L * text.length())
                    + parts.values().stream()
                            .mapToLong(part -> 2L * part.length())
                            .sum()
                    + (point instanceof float[] floats
                            ? 4L * floats.length
                            : point instanceof double[] doubles ? 8L * doubles.length : 0);
        }
    }

    /** Without an id, it is for the point that the key last brought. */
    record Delete(At at, @Nullable String id, Key key) implements Change {}

    /**
     * A record that cannot be used.
     *
     * @param emptied the deletion that it means too, if it says that its point has no value any more
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Refused(
            At at, byte[] value, String cause, @Nullable Delete emptied) implements Change {
        @Override
        public long bytes() {
            return 1000L + value.length;
        }
    }

    /** Offsets that passed their retention before they were read. */
    record Missed(At at) implements Change {}

    /** Offsets without a record, such as the markers of transactions. */
    record Passed(At at) implements Change {}
}
