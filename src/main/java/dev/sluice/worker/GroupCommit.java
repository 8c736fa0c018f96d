package dev.sluice.worker;

import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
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
    private static final ThreadLocal<AtomicInteger> UNPROCESSED = ThreadLocal.withInitial(AtomicInteger::new);

    /** Where a rebalance spoils the count, {@code commit.interval.ms} ends the transaction. */
    static void processed(ProcessorContext<?, ?> context) {
        if (UNPROCESSED.get().decrementAndGet() == 0) {
            context.commit();
        }
    }

    /** For output that no record has caused. */
    static void sent(ProcessorContext<?, ?> context) {
        if (UNPROCESSED.get().get() <= 0) {
            context.commit();
        }
    }

    @Override
    public ConsumerRecords<byte[], byte[]> onConsume(ConsumerRecords<byte[], byte[]> records) {
        if (!records.isEmpty()) {
            UNPROCESSED.get().set(records.count());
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
