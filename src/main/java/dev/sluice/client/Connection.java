package dev.sluice.client;

import dev.sluice.kafka.protocol.Reach;
import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.Codec;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.SievingMetrics;
import dev.sluice.wire.Topics;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A client's Kafka plumbing. It turns a missing broker or worker into an error. */
final class Connection implements AutoCloseable {
    /** For the first contact, if nothing listens. A broker that is there may be busy, and has Kafka's own timeouts. */
    private static final int BROKER_TIMEOUT_MS = 5000;

    /** A record's time to be delivered runs from when it is handed over, so few may queue behind a quota. */
    private static final int MOST_UNACKNOWLEDGED = 4;

    /** A stream that is silent for this long may be on other partitions than expected. */
    private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

    private static final Duration POLL = Duration.ofMillis(100);

    final Topics topics;

    private final Codec codec;
    private final String brokers;
    private final Duration workerWait;
    private final Admin admin;
    private final KafkaProducer<String, byte[]> producer;
    private final Inbox inbox;
    private final Map<String, Class<? extends SpecificRecord>> types;

    Connection(Map<String, Object> kafka, Topics topics, Codec codec, Duration workerWait) {
        this.topics = topics;
        this.codec = codec;
        this.workerWait = workerWait;
        brokers = String.valueOf(kafka.get("bootstrap.servers"));
        types = Map.of(
                topics.assignments(), ClusterAssignments.class,
                topics.metrics(), SievingMetrics.class,
                topics.updates(), ClusterUpdate.class,
                topics.receipts(), Receipt.class);
        try {
            admin = Admin.create(kafka);
        } catch (KafkaException e) {
            throw failure(e);
        }
        try {
            awaitTopics(kafka.containsKey("request.timeout.ms") || kafka.containsKey("default.api.timeout.ms"));
        } catch (RuntimeException e) {
            admin.close(Duration.ZERO);
            throw e;
        }
        Map<String, Object> producing = new HashMap<>(Map.of("linger.ms", 0));
        producing.putAll(kafka);
        producer = new KafkaProducer<>(producing, new StringSerializer(), new ByteArraySerializer());
        inbox = new Inbox(kafka);
    }

    /** From now on, reads the stream's messages on these topics. */
    void listen(String stream, String... names) {
        try {
            inbox.listen(stream, List.of(names));
        } catch (KafkaException e) {
            throw failure(e);
        }
    }

    void send(String topic, String stream, List<? extends SpecificRecord> messages) {
        Deque<Future<?>> sent = new ArrayDeque<>();
        for (SpecificRecord message : messages) {
            if (sent.size() == MOST_UNACKNOWLEDGED) {
                get(sent.remove());
            }
            sent.add(producer.send(new ProducerRecord<>(topic, stream, codec.encode(topic, message))));
        }
        sent.forEach(this::get);
    }

    /** Hands over the stream's messages until it is done; returns false if the time runs out first. */
    boolean receive(
            String stream, Duration timeout, BooleanSupplier done, BiConsumer<SpecificRecord, Headers> handler) {
        long began = System.nanoTime();
        long workerSeen = began;
        long checked = began;
        boolean heard = false;
        Lookout lookout = null;
        while (!done.getAsBoolean()) {
            long now = System.nanoTime();
            if (Duration.ofNanos(now - began).compareTo(timeout) >= 0) {
                return false;
            }
            if (lookout == null && now - checked > TimeUnit.SECONDS.toNanos(1)) {
                lookout = new Lookout(admin, topics.workerGroup(), inbox.topics());
            } else if (lookout != null && lookout.hasAnswered()) {
                get(lookout.topics())
                        .forEach((name, topic) ->
                                inbox.grow(name, topic.partitions().size()));
                workerSeen = lookout.workerMayBeThere() ? now : workerSeen;
                if (Duration.ofNanos(now - workerSeen).compareTo(workerWait) > 0) {
                    throw noWorker("What was sent stays on its topic.");
                }
                checked = now;
                lookout = null;
            }
            if (!heard && now - began > SILENCE_NANOS) {
                inbox.widen();
            }
            heard |= poll(stream, handler);
        }
        return true;
    }

    @Override
    public void close() {
        boolean interrupted = Thread.interrupted();
        producer.close(Duration.ofSeconds(5));
        inbox.close();
        admin.close(Duration.ZERO);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns whether anything of the stream came. */
    private boolean poll(String stream, BiConsumer<SpecificRecord, Headers> handler) {
        boolean heard = false;
        try {
            for (ConsumerRecord<String, byte[]> record : inbox.poll(POLL)) {
                if (stream.equals(record.key())) {
                    heard = true;
                    handler.accept(
                            codec.decode(record.value(), Objects.requireNonNull(types.get(record.topic()))),
                            record.headers());
                }
            }
        } catch (KafkaException e) {
            throw failure(e);
        }
        return heard;
    }

    private void awaitTopics(boolean ownTimeouts) {
        List<String> needed = new ArrayList<>(types.keySet());
        needed.addAll(List.of(topics.chunks(), topics.requests()));
        long began = System.nanoTime();
        ListTopicsOptions options =
                new ListTopicsOptions().timeoutMs(ownTimeouts || Reach.isListening(brokers) ? null : BROKER_TIMEOUT_MS);
        while (!get(admin.listTopics(options).names()).containsAll(needed)) {
            if (Duration.ofNanos(System.nanoTime() - began).compareTo(workerWait) > 0) {
                throw noWorker("The topics " + topics.prefix() + "* are missing, or may not be seen by this user.");
            }
            try {
                Thread.sleep(POLL.toMillis());
            } catch (InterruptedException e) {
                throw failure(new InterruptException(e));
            }
        }
    }

    private SluiceException noWorker(String more) {
        return new SluiceException(
                "no worker is running on " + brokers + ": start one with 'sluice worker' or 'sluice dev'. " + more,
                null);
    }

    private <T> T get(Future<T> future) {
        try {
            return future.get();
        } catch (ExecutionException e) {
            throw failure(Objects.requireNonNullElse(e.getCause(), e));
        } catch (InterruptedException e) {
            throw failure(new InterruptException(e));
        }
    }

    private SluiceException failure(Throwable cause) {
        if (cause instanceof TimeoutException) {
            return new SluiceException(
                    Reach.isListening(brokers)
                            ? "the Kafka broker at " + brokers
                                    + " accepts connections, but did not answer in time: it is busy, or the TLS settings are wrong. kafka.default.api.timeout.ms sets the wait"
                            : "no Kafka broker answers at " + brokers
                                    + ", where nothing accepts a connection: start one with 'sluice dev', or check the bootstrap servers",
                    cause);
        }
        Throwable root = cause.getCause() instanceof KafkaException inner ? inner : cause;
        return new SluiceException(
                cause instanceof InterruptException ? "interrupted" : "Kafka at " + brokers + ": " + root.getMessage(),
                cause);
    }
}
