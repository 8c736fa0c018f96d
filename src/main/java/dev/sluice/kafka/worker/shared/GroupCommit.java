package dev.sluice.kafka.worker.shared;

import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.api.ProcessorContext;

/**
 * Ends a transaction when a stream thread has worked off all that it last polled: at once for a lone message, and once
 * for each poll in a backlog. It learns the size of a poll as the consumer's interceptor, which runs on that thread.
 */
public final class GroupCommit implements ConsumerInterceptor<byte[], byte[]> {
    /** After so long a thread polls again, whatever it has left. */
    public static final int LONGEST_POLL_MS = 500;

    private static final ThreadLocal<Poll> POLL = ThreadLocal.withInitial(Poll::new);

    private static final class Poll {
        int unprocessed;
        boolean hasOutput;
        long polledAt;
        long processedAt;
    }

    /** Without output, or where a rebalance spoils the count, {@code commit.interval.ms} ends the transaction. */
    public static void processed(ProcessorContext<?, ?> context) {
        Poll poll = POLL.get();
        poll.unprocessed--;
        poll.processedAt = System.nanoTime();
        commitIfIdle(context);
    }

    public static void sent(ProcessorContext<?, ?> context) {
        POLL.get().hasOutput = true;
        commitIfIdle(context);
    }

    private static void commitIfIdle(ProcessorContext<?, ?> context) {
        Poll poll = POLL.get();
        if (poll.hasOutput && poll.unprocessed <= 0) {
            poll.hasOutput = false;
            context.commit();
        }
    }

    @Override
    public ConsumerRecords<byte[], byte[]> onConsume(ConsumerRecords<byte[], byte[]> records) {
        if (!records.isEmpty()) {
            Poll poll = POLL.get();
            // What a quick poll leaves in the count was dropped by a rebalance.
            boolean cutShort = TimeUnit.NANOSECONDS.toMillis(poll.processedAt - poll.polledAt) > LONGEST_POLL_MS / 2;
            poll.unprocessed = records.count() + (cutShort ? Math.max(0, poll.unprocessed) : 0);
            poll.polledAt = System.nanoTime();
        }
        return records;
    }

    @Override
    public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

    @Override
    public void configure(Map<String, ?> configs) {}

    @Override
    public void close() {}
}
