package dev.sluice.kafka.worker;

import java.util.Arrays;
import java.util.ConcurrentModificationException;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.LagInfo;
import org.apache.kafka.streams.errors.StreamsException;

/** A new worker's copying of the state for which it stands by. It is not ready before, so a rollout never ends the only other copy. */
final class Copying {
    /** Kafka Streams gives a task to a copy that lacks no more records than this. */
    static final long CAUGHT_UP = 100;
    /** Under a steady flow the lag stops falling, and so many looks without a new low end the wait. */
    private static final int PATIENCE = 10;

    private final KafkaStreams streams;
    private long least = Long.MAX_VALUE;
    private int looks;

    Copying(KafkaStreams streams) {
        this.streams = streams;
    }

    boolean isDone() {
        try {
            long[] lags = streams.allLocalStorePartitionLags().values().stream()
                    .flatMap(store -> store.values().stream())
                    .mapToLong(LagInfo::offsetLag)
                    .filter(lag -> lag > CAUGHT_UP)
                    .toArray();
            long lag = Arrays.stream(lags).sum();
            looks = lag < least ? 0 : looks + 1;
            least = Math.min(least, lag);
            return lag == 0 || looks >= PATIENCE;
        } catch (StreamsException | ConcurrentModificationException e) {
            return ++looks >= PATIENCE;
        }
    }
}
