package dev.sluice.worker.shared;

import java.util.Map;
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
    private static final ThreadLocal<Poll> POLL = ThreadLocal.withInitial(Poll::new);

    private static final class Poll {
        int unprocessed;
        boolean hasOutput;
    }

    /** Without output, or where a rebalance spoils the count, {@code commit.interval.ms} ends the transaction. */
    public static void processed(ProcessorContext<?, ?> context) {
        POLL.get().unprocessed--;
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
            POLL.get().unprocessed = records.count();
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
