package dev.sluice.kafka.worker.shared;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * How large a record each topic takes. The internal topics' limits are read at the start. A worker need not have the right
 * to read the others', so it learns them when a record is refused: that transaction is lost, and when its work is done again
 * the record is cut smaller, or becomes a rejection or a dead letter.
 */
public final class RecordLimits {
    /** What a broker counts beside a record's key, value and headers. */
    public static final int FRAMING = 200;
    /** A refusal is forgotten after this, so that raising a topic's limit needs no restart. */
    private static final long MEMORY_NANOS = TimeUnit.MINUTES.toNanos(10);

    private final Map<String, Integer> configured = new ConcurrentHashMap<>();
    private final Map<String, Refusal> refusals = new ConcurrentHashMap<>();

    private record Refusal(long bytes, long nanos) {}

    public void configured(String topic, int maxMessageBytes) {
        configured.put(topic, maxMessageBytes);
    }

    public void refused(String topic, long bytes) {
        refusals.put(topic, new Refusal(Math.min(bytes, leastRefused(topic)), System.nanoTime()));
    }

    /** Whether a record with so many bytes of key, value and headers is worth sending. */
    public boolean takes(String topic, long bytes) {
        return bytes + FRAMING <= configured.getOrDefault(topic, Integer.MAX_VALUE) && bytes < leastRefused(topic);
    }

    /** The size to cut something to. Halving finds a topic's limit in a few refusals. */
    public int cut(String topic, int wanted) {
        return (int) Math.min(wanted, leastRefused(topic) / 2);
    }

    public static String advice(String what, long bytes, String topic) {
        return "%s takes a record of %d bytes, which the topic %s refuses; raise that topic's max.message.bytes"
                .formatted(what, bytes, topic);
    }

    private long leastRefused(String topic) {
        Refusal last = refusals.get(topic);
        return last == null || System.nanoTime() - last.nanos > MEMORY_NANOS ? Long.MAX_VALUE : last.bytes;
    }
}
