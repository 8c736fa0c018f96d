package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** Reads a pipe's tables, to see whose they are and what they hold. Without the right to read them it finds nothing. */
final class TableAudit implements AutoCloseable {
    /** On each row: the state topic of the pipe that wrote it. */
    static final String WRITER = "sluice.pipe";

    private final PipeTopics cluster;
    private final Plan plan;
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final boolean mayRead;

    /** Where a row stands. */
    record Place(String topic, int partition, Bytes key) {}

    /**
     * What the tables hold.
     *
     * @param writers for each row, or empty for one that names none
     * @param nextCluster above every cluster id that they have, or lately had
     */
    record Contents(Map<Place, String> writers, long nextCluster) {}

    TableAudit(PipeTopics cluster) throws InterruptedException {
        this.cluster = cluster;
        plan = cluster.plan();
        mayRead = cluster.may(AclOperation.READ, plan.members()) && cluster.may(AclOperation.READ, plan.descriptions());
        consumer = new Clients(cluster.settings()).consumer();
    }

    boolean mayRead() {
        return mayRead;
    }

    /** Throws if the tables are another pipe's. Rows that name no writer are this pipe's only if it has begun. */
    void checkFree(boolean begun) throws InterruptedException {
        if (!mayRead) {
            cluster.status()
                    .sayOnce("Whether another pipe writes to the same tables is not checked: that needs Read on "
                            + plan.members() + " and " + plan.descriptions());
            return;
        }
        Optional<ConsumerRecord<byte[], byte[]>> last = lastRow();
        if (last.isEmpty() || (begun && (last.get().value() == null || !isOfAnotherPipe(writer(last.get()))))) {
            return;
        }
        for (String writer : new HashSet<>(contents().writers.values())) {
            if (isOfAnotherPipe(writer)) {
                String prefix = cluster.settings().topics().prefix() + "pipe.";
                String stream =
                        writer.replaceFirst("^" + Pattern.quote(prefix), "").replaceFirst("\\.state$", "");
                throw new IllegalArgumentException(
                        "the tables " + plan.into() + ".* are written by the pipe of the stream '" + stream
                                + "'; choose another --into, or end that pipe for good with 'sluice pipe "
                                + plan.topic() + " --stream " + stream + " --reset'");
            }
            if (writer.isEmpty() && !begun) {
                throw new IllegalArgumentException("the tables " + plan.into()
                        + ".* have rows that this pipe did not write; choose another --into, or empty them with "
                        + plan.resetCommand());
            }
        }
    }

    /** The writer must still have a state. */
    boolean isOfAnotherPipe(String writer) throws InterruptedException {
        return !writer.isEmpty() && !writer.equals(cluster.state()) && cluster.mayExist(writer);
    }

    /** Rows of format 1 name no writer, and so do not count. */
    boolean wasLastWrittenByAnother() {
        return lastRow()
                .map(TableAudit::writer)
                .filter(writer -> !writer.isEmpty() && !writer.equals(cluster.state()))
                .isPresent();
    }

    Contents contents() throws InterruptedException {
        Map<Place, String> writers = new HashMap<>();
        long[] next = {0};
        for (String topic : mayRead ? List.of(plan.members(), plan.descriptions()) : List.<String>of()) {
            Clients.readAll(consumer, cluster.partitions(topic), record -> {
                if (record.key() != null) {
                    Place place = new Place(topic, record.partition(), Bytes.wrap(record.key()));
                    writers.compute(
                            place,
                            (same, old) -> record.value() == null
                                    ? null
                                    : writer(record).intern());
                    clusterAt(place).ifPresent(id -> next[0] = Math.max(next[0], id + 1));
                }
            });
        }
        return new Contents(writers, next[0]);
    }

    /** For a row of the clusters, in either form of its key. */
    OptionalLong clusterAt(Place place) {
        Matcher id = Pattern.compile("(?:^|:)(\\d{1,18})}*$")
                .matcher(place.topic.equals(plan.descriptions()) ? new String(place.key.get(), UTF_8) : "");
        return id.find() ? OptionalLong.of(Long.parseLong(id.group(1))) : OptionalLong.empty();
    }

    @Override
    public void close() {
        Clients.close(consumer);
    }

    /** Of the clusters. The last offsets may be markers of transactions, or aborted. */
    private Optional<ConsumerRecord<byte[], byte[]>> lastRow() {
        if (!mayRead) {
            return Optional.empty();
        }
        TopicPartition partition = new TopicPartition(plan.descriptions(), 0);
        consumer.assign(List.of(partition));
        Map<TopicPartition, Long> end = consumer.endOffsets(List.of(partition));
        long start = PipeTopics.sum(consumer.beginningOffsets(List.of(partition)));
        AtomicReference<@Nullable ConsumerRecord<byte[], byte[]>> last = new AtomicReference<>();
        for (long back = 4, from = PipeTopics.sum(end); last.get() == null && from > start; back *= 8) {
            from = Math.max(start, from - back);
            consumer.seek(partition, from);
            Clients.readUpTo(consumer, end, last::set);
        }
        return Optional.ofNullable(last.get());
    }

    private static String writer(ConsumerRecord<byte[], byte[]> row) {
        Header header = row.headers().lastHeader(WRITER);
        return header == null || header.value() == null ? "" : new String(header.value(), UTF_8);
    }
}
