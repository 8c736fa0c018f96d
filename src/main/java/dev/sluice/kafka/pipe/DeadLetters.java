package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.kafka.protocol.HeaderNames;
import java.util.Arrays;
import java.util.BitSet;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.slf4j.LoggerFactory;

/** Tells of each record that the pipe cannot use or has missed, and of a source of which it can use little. */
final class DeadLetters {
    private static final int LARGEST = 900_000;
    /** The share of refusals is judged over so many of the last records, and from the fewer on. */
    private static final int LATELY = 200;

    private static final int FEWEST = 10;

    private final Attempt.Context context;
    private final Status status;
    private final Outbox outbox;
    private final BitSet refused = new BitSet();
    private long records;
    private String lastCause = "";

    DeadLetters(Attempt.Context context, Outbox outbox) {
        this.context = context;
        this.outbox = outbox;
        status = context.status();
    }

    /** For a change that is seen for the first time. */
    void note(Change change) {
        Change.At at = change.at();
        if (change instanceof Change.Missed) {
            String cause = "the offsets %d to %d of %s passed their retention before the pipe read them"
                    .formatted(at.offset(), at.next() - 1, at.partition());
            send(at, new byte[0], cause);
            outbox.onCommit(() -> {
                status.missed.increment((double) at.next() - at.offset());
                LoggerFactory.getLogger(Pipe.class).error("Records are lost: {}", cause);
            });
        } else if (!(change instanceof Change.Passed)) {
            refused.set((int) (records++ % LATELY), change instanceof Change.Refused);
            outbox.onCommit(status.records::increment);
        }
        if (change instanceof Change.Refused refusal) {
            lastCause = refusal.cause();
            send(at, refusal.value(), lastCause);
            outbox.onCommit(status.deadLetters::increment);
            status.warn(
                    "letter",
                    "The record at offset " + at.offset() + " of " + at.partition() + " goes to " + topic()
                            + ", as may others: " + lastCause);
        }
    }

    void judge() {
        long lately = Math.min(records, LATELY);
        if (lately >= FEWEST && 2L * refused.cardinality() > lately) {
            status.raise(
                    Status.Concern.REFUSALS,
                    "Most records cannot be used, %d of the last %d: %s. If the first records gave the pipe the wrong columns, start over with %s"
                            .formatted(
                                    refused.cardinality(),
                                    lately,
                                    lastCause,
                                    context.plan().resetCommand()));
        } else if (lately >= FEWEST) {
            status.clear(Status.Concern.REFUSALS);
        }
    }

    private void send(Change.At at, byte[] value, String cause) {
        int most = context.limits().cut(topic(), LARGEST);
        ProducerRecord<byte[], byte[]> letter = new ProducerRecord<>(
                topic(), at.partition().topic().getBytes(UTF_8), Arrays.copyOf(value, Math.min(value.length, most)));
        HeaderNames.ofDeadLetter(cause, at.partition().topic(), at.partition().partition(), at.offset())
                .forEach(letter.headers()::add);
        if (value.length > most) {
            letter.headers()
                    .add(HeaderNames.TRUNCATED, String.valueOf(value.length).getBytes(UTF_8));
        }
        outbox.send(letter);
    }

    private String topic() {
        return context.settings().topics().deadLetters();
    }
}
