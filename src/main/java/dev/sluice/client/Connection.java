package dev.sluice.client;

import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.Codec;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.SievingMetrics;
import dev.sluice.wire.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeConsumerGroupsOptions;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A client's Kafka plumbing. It turns a missing broker or worker into an error within seconds. */
final class Connection implements AutoCloseable {
    private static final int BROKER_TIMEOUT_MS = 5000;
    private static final Duration POLL = Duration.ofMillis(100);

    final Topics topics;

    private final Codec codec;
    private final String brokers;
    private final Duration workerWait;
    private final Admin admin;
    private final KafkaProducer<String, byte[]> producer;
    private final KafkaConsumer<String, byte[]> consumer;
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
            awaitTopics();
        } catch (RuntimeException e) {
            admin.close(Duration.ZERO);
            throw e;
        }
        Map<String, Object> producing = new HashMap<>(Map.of(
                "linger.ms", 0, "max.block.ms", 15_000, "request.timeout.ms", 10_000, "delivery.timeout.ms", 20_000));
        producing.putAll(kafka);
        producer = new KafkaProducer<>(producing, new StringSerializer(), new ByteArraySerializer());
        // A fetch that waits at the broker holds up the next call's request for offsets.
        Map<String, Object> consuming = new HashMap<>(Map.of("fetch.max.wait.ms", 10));
        consuming.putAll(kafka);
        consuming.putAll(Map.of("isolation.level", "read_committed", "enable.auto.commit", false));
        consumer = new KafkaConsumer<>(consuming, new StringDeserializer(), new ByteArrayDeserializer());
    }

    /** From now on, reads these topics from their present end. */
    void listen(String... names) {
        List<TopicPartition> partitions = new ArrayList<>();
        try {
            for (String name : names) {
                consumer.partitionsFor(name)
                        .forEach(info -> partitions.add(new TopicPartition(name, info.partition())));
            }
            consumer.assign(partitions);
            consumer.seekToEnd(partitions);
            partitions.forEach(consumer::position);
        } catch (KafkaException e) {
            throw failure(e);
        }
    }

    void send(String topic, String stream, List<? extends SpecificRecord> messages) {
        List<Future<?>> sent = new ArrayList<>();
        messages.forEach(
                message -> sent.add(producer.send(new ProducerRecord<>(topic, stream, codec.encode(topic, message)))));
        sent.forEach(this::get);
    }

    /** Hands over the stream's messages until it is done; returns false if the time runs out first. */
    boolean receive(String stream, Duration timeout, BooleanSupplier done, Consumer<SpecificRecord> handler) {
        long began = System.nanoTime();
        long workerSeen = began;
        long checked = began;
        while (!done.getAsBoolean()) {
            long now = System.nanoTime();
            if (Duration.ofNanos(now - began).compareTo(timeout) >= 0) {
                return false;
            }
            if (now - checked > TimeUnit.SECONDS.toNanos(1)) {
                checked = now;
                workerSeen = workerMayBeThere() ? now : workerSeen;
                if (Duration.ofNanos(now - workerSeen).compareTo(workerWait) > 0) {
                    throw noWorker("What was sent stays on its topic.");
                }
            }
            poll(stream, handler);
        }
        return true;
    }

    @Override
    public void close() {
        boolean interrupted = Thread.interrupted();
        producer.close(Duration.ofSeconds(5));
        consumer.close(CloseOptions.timeout(Duration.ofMillis(200)));
        admin.close(Duration.ZERO);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private void poll(String stream, Consumer<SpecificRecord> handler) {
        try {
            for (ConsumerRecord<String, byte[]> record : consumer.poll(POLL)) {
                if (stream.equals(record.key())) {
                    handler.accept(codec.decode(record.value(), Objects.requireNonNull(types.get(record.topic()))));
                }
            }
        } catch (KafkaException e) {
            throw failure(e);
        }
    }

    private void awaitTopics() {
        List<String> needed = new ArrayList<>(types.keySet());
        needed.addAll(List.of(topics.chunks(), topics.requests()));
        long began = System.nanoTime();
        while (!topicNames().containsAll(needed)) {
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

    private Set<String> topicNames() {
        return get(admin.listTopics(new ListTopicsOptions().timeoutMs(BROKER_TIMEOUT_MS))
                .names());
    }

    /** True unless the broker says otherwise: a client need not have the right to describe the group. */
    private boolean workerMayBeThere() {
        try {
            DescribeConsumerGroupsOptions quickly = new DescribeConsumerGroupsOptions().timeoutMs(2000);
            return admin.describeConsumerGroups(List.of(topics.workerGroup()), quickly).all().get().values().stream()
                    .anyMatch(group -> !group.members().isEmpty());
        } catch (ExecutionException e) {
            if (e.getCause() instanceof TimeoutException) {
                // Throws if it is all the brokers that are gone, and not just the group's.
                topicNames();
            }
            return !(e.getCause() instanceof GroupIdNotFoundException);
        } catch (InterruptedException e) {
            throw failure(new InterruptException(e));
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
                    "no Kafka broker answers at " + brokers
                            + ": start one with 'sluice dev', or check the bootstrap servers and the TLS settings",
                    cause);
        }
        Throwable root = cause.getCause() instanceof KafkaException inner ? inner : cause;
        return new SluiceException(
                cause instanceof InterruptException ? "interrupted" : "Kafka at " + brokers + ": " + root.getMessage(),
                cause);
    }
}
