package dev.sluice.kafka.pipe;

import dev.sluice.kafka.config.Settings;
import java.util.List;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** Reads a pipe's state topic into a {@link Ledger}. A copy that stands by keeps reading, and so has it at hand. */
final class StateLog implements AutoCloseable {
    final Ledger ledger;

    private final TopicPartition partition;
    private final KafkaConsumer<byte[], byte[]> consumer;

    StateLog(Plan plan, Settings settings) {
        partition = new TopicPartition(plan.state(settings.topics()), 0);
        ledger = new Ledger(partition.topic());
        consumer = new Clients(settings).consumer();
        consumer.assign(List.of(partition));
        consumer.seekToBeginning(List.of(partition));
    }

    /** What has been committed. */
    void catchUp() {
        Clients.readUpTo(consumer, consumer.endOffsets(List.of(partition)), ledger::restore);
    }

    /** Once the last leader is fenced: also what it was committing. */
    void catchUpWholly(PipeTopics cluster) throws InterruptedException {
        Clients.readUpTo(consumer, cluster.offsets(List.of(partition), OffsetSpec.latest()), ledger::restore);
    }

    @Override
    public void close() {
        Clients.close(consumer);
    }
}
