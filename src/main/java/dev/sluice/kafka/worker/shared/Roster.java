package dev.sluice.kafka.worker.shared;

import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.streams.KafkaStreams;
import org.jspecify.annotations.Nullable;

/** Who this worker is, which others are in its group, and whether it is about to leave. */
public final class Roster {
    private static final long GOODBYE_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** Differs after every restart. */
    public final String process = UUID.randomUUID().toString();
    /** The tasks whose stores say that this worker is running their requests. */
    public final AtomicInteger claims = new AtomicInteger();
    /** The same after a restart in place. */
    public volatile String name = "";

    public volatile boolean leaving;
    private volatile @Nullable KafkaStreams streams;

    /** Kafka Streams tells each member the others' {@code application.server}, which is their name here. */
    public void joined(KafkaStreams started, String server) {
        streams = started;
        name = server;
        leaving = false;
    }

    public boolean isMember(String server) {
        KafkaStreams current = streams;
        try {
            return current != null
                    && current.metadataForAllStreamsClients().stream()
                            .anyMatch(member -> server.equals(member.host() + ":" + member.port()));
        } catch (IllegalStateException e) {
            return false;
        }
    }

    /** Gives the tasks a moment to note that this is no crash. */
    public void leave() {
        leaving = true;
        for (long began = System.nanoTime(); claims.get() > 0 && System.nanoTime() - began < GOODBYE_NANOS; ) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
    }
}
