package dev.sluice.kafka.pipe;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.LongPredicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads the source's partitions as one sequence, by the records' times. Each partition keeps its own order. */
final class TimeMerge implements AutoCloseable {
    /** Clocks that are kept in step differ by less than this. */
    static final long SKEW_MS = 60_000;

    private static final long BUFFER_BYTES = 8 << 20;
    /** A partition without a leader holds up the others no longer than this. */
    private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final KafkaConsumer<byte[], byte[]> consumer;
    private final Status status;
    private final List<Lane> lanes = new ArrayList<>();
    private long bytes;

    /** A record with its time, or else offsets that have none. */
    record Item(
            @Nullable ConsumerRecord<byte[], byte[]> record,
            long time,
            @Nullable Change gap) {}

    private static final class Lane {
        final TopicPartition partition;
        final Deque<Item> items = new ArrayDeque<>();
        /** Where the partition ended at the start. */
        final long backlogEnd;

        long next;
        long lastTime = -1;
        /** For how long it has had records and given none. */
        long stalledNanos;

        Lane(TopicPartition partition, long backlogEnd) {
            this.partition = partition;
            this.backlogEnd = backlogEnd;
        }
    }

    /** A partition without a stored offset is read from its beginning. */
    TimeMerge(Attempt.Context context, List<TopicPartition> partitions, Map<String, Long> offsets) {
        status = context.status();
        consumer = new Clients(context.settings()).consumer();
        try {
            consumer.assign(partitions);
            Map<TopicPartition, Long> starts = consumer.beginningOffsets(partitions);
            consumer.endOffsets(partitions).forEach((partition, end) -> {
                Lane lane = new Lane(partition, end);
                lanes.add(lane);
                lane.next = offsets.getOrDefault(partition.toString(), starts.getOrDefault(partition, 0L));
                consumer.seek(partition, lane.next);
                // So that it has an offset, by which a later loss shows.
                lane.items.add(gap(new Change.Passed(new Change.At(partition, lane.next, lane.next))));
            });
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** The next few, or none after a short wait. */
    List<Item> next(int most) {
        List<Item> taken = take(most);
        if (taken.size() < most) {
            fetch(taken.isEmpty() ? Duration.ofMillis(100) : Duration.ZERO);
            taken.addAll(take(most - taken.size()));
        }
        return taken;
    }

    /** Whether all that the source held at the start has been handed out. */
    boolean isPastBacklog() {
        return lanes.stream().allMatch(lane -> offsetOf(lane) >= lane.backlogEnd);
    }

    /** Whether all that the source held at the last fetch has been. */
    boolean isAtEnd() {
        return lanes.stream().allMatch(lane -> lane.items.isEmpty() && !isBehind(lane));
    }

    @Override
    public void close() {
        Clients.close(consumer);
    }

    private static long offsetOf(Lane lane) {
        Item head = lane.items.peek();
        return head == null
                ? lane.next
                : head.record != null
                        ? head.record.offset()
                        : Objects.requireNonNull(head.gap).at().offset();
    }

    private List<Item> take(int most) {
        List<Item> taken = new ArrayList<>();
        for (long before = bytes; taken.size() < most && before - bytes < BUFFER_BYTES / 2; ) {
            Lane oldest = null;
            for (Lane lane : lanes) {
                if (lane.items.isEmpty() && isBehind(lane) && lane.stalledNanos < STALL_NANOS) {
                    return taken;
                }
                if (!lane.items.isEmpty()
                        && (oldest == null || lane.items.element().time < oldest.items.element().time)) {
                    oldest = lane;
                }
            }
            if (oldest == null) {
                return taken;
            }
            Item item = oldest.items.remove();
            bytes -= size(item);
            taken.add(item);
        }
        return taken;
    }

    private boolean isBehind(Lane lane) {
        return lane.next < lane.backlogEnd
                || consumer.currentLag(lane.partition).orElse(0) > 0;
    }

    private void fetch(Duration wait) {
        for (Lane lane : lanes) {
            if (bytes > BUFFER_BYTES && !lane.items.isEmpty()) {
                consumer.pause(List.of(lane.partition));
            } else {
                consumer.resume(List.of(lane.partition));
            }
        }
        long began = System.nanoTime();
        try {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(wait);
            for (Lane lane : lanes) {
                add(lane, records.records(lane.partition));
                long position = consumer.position(lane.partition);
                lane.stalledNanos = lane.items.isEmpty() && isBehind(lane) && position == lane.next
                        ? lane.stalledNanos + System.nanoTime() - began
                        : 0;
                if (position > lane.next) {
                    lane.items.add(gap(new Change.Passed(new Change.At(lane.partition, lane.next, position))));
                    lane.next = position;
                }
            }
        } catch (OffsetOutOfRangeException e) {
            Map<TopicPartition, Long> starts = consumer.beginningOffsets(e.partitions());
            lanes.stream()
                    .filter(lane -> starts.containsKey(lane.partition))
                    .forEach(lane -> skipTo(lane, starts.getOrDefault(lane.partition, 0L)));
        }
    }

    private void skipTo(Lane lane, long start) {
        if (start <= lane.next) {
            throw new Restart(lane.partition + " ends before the offset that was read last");
        }
        lane.items.add(gap(new Change.Missed(new Change.At(lane.partition, lane.next, start))));
        lane.next = start;
        consumer.seek(lane.partition, start);
    }

    /** A time from the future would empty a window. It gives way to the present, or in a backlog to that of a neighbour. */
    private void add(Lane lane, List<ConsumerRecord<byte[], byte[]>> records) {
        long now = System.currentTimeMillis();
        LongPredicate sound = time -> time >= 0 && time <= now + SKEW_MS;
        for (ConsumerRecord<byte[], byte[]> record : records) {
            if (sound.test(record.timestamp())) {
                lane.lastTime = Math.min(now, record.timestamp());
            } else {
                status.warn(
                        "clock",
                        "The record at offset " + record.offset() + " of " + lane.partition
                                + " has no time, or one in the future. Such records take that of the records around them");
                lane.lastTime = record.offset() >= lane.backlogEnd
                        ? now
                        : lane.lastTime >= 0
                                ? lane.lastTime
                                : records.stream()
                                        .mapToLong(ConsumerRecord::timestamp)
                                        .filter(sound)
                                        .findFirst()
                                        .orElse(now);
            }
            Item item = new Item(record, lane.lastTime, null);
            lane.items.add(item);
            lane.next = record.offset() + 1;
            bytes += size(item);
        }
    }

    private static Item gap(Change gap) {
        return new Item(null, Long.MIN_VALUE, gap);
    }

    private static long size(Item item) {
        return item.record == null
                ? 0
                : 200L + Math.max(0, item.record.serializedKeySize()) + Math.max(0, item.record.serializedValueSize());
    }
}
