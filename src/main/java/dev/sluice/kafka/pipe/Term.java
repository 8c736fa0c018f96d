package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.wire.StreamList;
import dev.sluice.wire.Topics;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * One copy's time as the working one. It restores the {@link Ledger}, and then each turn is one transaction: a batch from the
 * {@link Inflow}, the rows of the {@link Tables}, and the offsets of both. One batch is under way at a time, and the source is paused
 * while the next is full. After any fault the next term starts from what was committed.
 */
final class Term implements AutoCloseable {
    static final Duration POLL = Duration.ofMillis(20);
    /** Batches and commits cost the same for one record as for many. */
    private static final Duration PAUSE = Duration.ofMillis(100);

    private static final Duration BACKLOG_PAUSE = Duration.ofSeconds(2);

    private final Plan plan;
    private final Settings settings;
    private final Topics topics;
    private final Election election;
    private final Gauges gauges;
    private final Outbox outbox;
    private final Source source;
    private final Ledger ledger;
    private final KafkaProducer<byte[], byte[]> producer;
    private final KafkaConsumer<byte[], byte[]> consumer;

    Term(Plan plan, Settings settings, Election election, Gauges gauges) {
        this.plan = plan;
        this.settings = settings;
        this.election = election;
        this.gauges = gauges;
        topics = settings.topics();
        outbox = new Outbox(settings.codec());
        source = new Source(outbox.codec, plan.fields(), settings.number(Setting.MAX_ID_LENGTH));
        ledger = new Ledger(plan.state(topics));
        Map<String, Object> properties = new HashMap<>(Map.of(
                "linger.ms",
                2,
                "batch.size",
                256 << 10,
                "retry.backoff.ms",
                5,
                "fetch.max.wait.ms",
                50,
                "max.poll.records",
                2000));
        properties.putAll(settings.kafka());
        properties.putAll(Map.of(
                "transactional.id",
                plan.group(topics),
                "isolation.level",
                "read_committed",
                "auto.offset.reset",
                "earliest",
                "enable.auto.commit",
                false,
                "allow.auto.create.topics",
                false));
        producer = new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
        consumer = new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** Returns when another term must follow. */
    void run(PipeTopics cluster) throws InterruptedException {
        producer.initTransactions();
        restore(cluster);
        List<TopicPartition> inputs = cluster.inputs();
        List<TopicPartition> sources = cluster.sources(inputs);
        Optional<Preparation> preparation = prepare(inputs, sources);
        if (preparation.isEmpty()) {
            return;
        }
        Ledger.Progress progress = ledger.progress();
        Tables tables = new Tables(ledger, new Rows(plan, preparation.get().avro(), outbox));
        consumer.assign(inputs);
        inputs.forEach(input -> consumer.seek(input, progress.next.getOrDefault(input.toString(), 0L)));
        work(
                inputs,
                sources,
                new Inflow(plan, source, preparation.get(), ledger, tables, topics),
                new Conversation(plan, topics, progress, tables, outbox));
    }

    @Override
    public void close() {
        try (consumer) {
            producer.close(Duration.ofSeconds(5));
        }
    }

    private void work(List<TopicPartition> inputs, List<TopicPartition> sources, Inflow inflow, Conversation workers) {
        Ledger.Progress progress = ledger.progress();
        Map<TopicPartition, Long> backlog = consumer.endOffsets(sources);
        long sentAt = System.nanoTime();
        int underWay = 0;
        boolean backlogSent = false;
        while (election.isWon(Duration.ZERO) && gauges.hasInputs(inputs)) {
            read(sources, inflow, workers);
            long waited = System.nanoTime() - sentAt;
            if (workers.failure().isPresent()) {
                commit();
                throw new IllegalStateException(workers.failure().get());
            }
            if (progress.batchId != null
                    && waited > TimeUnit.SECONDS.toNanos(2L * settings.number(Setting.BATCH_TIMEOUT_SECONDS))) {
                // The batch or its receipt may have passed its retention. To apply it twice does no harm.
                Optional<StreamList.Entry> unused = stream();
                workers.takeBack();
                commit();
                return;
            }
            if (progress.batchId == null) {
                boolean backlogRead = sources.stream()
                        .allMatch(partition -> consumer.position(partition) >= backlog.getOrDefault(partition, 0L));
                // The first search waits for all that the topic held at the start.
                if (backlogSent) {
                    workers.ask();
                }
                underWay = 0;
                if (inflow.size() > 0
                        && (inflow.isFull() || waited > (backlogRead ? PAUSE : BACKLOG_PAUSE).toNanos())) {
                    underWay = inflow.send(outbox);
                    sentAt = System.nanoTime();
                }
                backlogSent |= backlogRead && inflow.size() == 0;
            }
            if (!outbox.isEmpty()) {
                commit();
            }
            gauges.working(sources.stream().mapToLong(consumer::position).sum() - inflow.size() - underWay, ledger);
        }
    }

    private void read(List<TopicPartition> sources, Inflow inflow, Conversation workers) {
        if (inflow.isFull()) {
            consumer.pause(sources);
        } else {
            consumer.resume(sources);
        }
        ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
        byte[] stream = plan.stream().getBytes(UTF_8);
        for (TopicPartition partition : records.partitions()) {
            if (sources.contains(partition)) {
                inflow.add(records.records(partition));
                continue;
            }
            for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
                if (Arrays.equals(record.key(), stream) && workers.hear(record)) {
                    ledger.progress().next.put(partition.toString(), record.offset() + 1);
                }
            }
        }
    }

    private void commit() {
        gauges.deadLetters.increment(outbox.commit(producer, ledger));
    }

    private void restore(PipeTopics cluster) throws InterruptedException {
        TopicPartition state = new TopicPartition(plan.state(topics), 0);
        long end = cluster.ends(List.of(state)).getOrDefault(state, 0L);
        consumer.assign(List.of(state));
        consumer.seekToBeginning(List.of(state));
        while (consumer.position(state) < end) {
            consumer.poll(POLL).forEach(ledger::restore);
            boolean unused = election.isWon(Duration.ZERO);
        }
    }

    /** The stored preparation, or a new one. Nothing if the term has ended while it waited for records. */
    private Optional<Preparation> prepare(List<TopicPartition> inputs, List<TopicPartition> sources) {
        Ledger.Progress progress = ledger.progress();
        Ledger.Setup setup = ledger.setup.get("");
        if (setup != null) {
            if (!setup.equals(
                    new Ledger.Setup(Ledger.FORMAT, plan.topic(), plan.into(), plan.fields(), setup.preparation()))) {
                throw new IllegalArgumentException("the stream '" + plan.stream() + "' is piped from " + setup.topic()
                        + " into " + setup.into() + " with " + new String(Ledger.json(setup.fields()), UTF_8)
                        + "; for other columns, choose another --stream and --into");
            }
            if (progress.requestId == null && progress.points > 0 && stream().isEmpty()) {
                // The stream was deleted, and is made again from the whole topic.
                sources.forEach(partition -> progress.next.remove(partition.toString()));
                progress.batchId = null;
                progress.points = 0;
            }
            return Optional.of(setup.preparation());
        }
        if (stream().isPresent()) {
            throw new IllegalArgumentException("there is a stream '" + plan.stream()
                    + "' that this pipe did not make; choose another with --stream, or delete it");
        }
        Sampler sampler = new Sampler(consumer, source);
        Optional<Preparation> preparation = sampler.prepare(sources);
        while (preparation.isEmpty() && election.isWon(Duration.ofMillis(500)) && gauges.hasInputs(inputs)) {
            preparation = sampler.prepare(sources);
        }
        preparation.ifPresent(fixed ->
                ledger.setup.put("", new Ledger.Setup(Ledger.FORMAT, plan.topic(), plan.into(), plan.fields(), fixed)));
        consumer.endOffsets(inputs.stream()
                        .filter(input -> !sources.contains(input))
                        .toList())
                .forEach((input, end) -> progress.next.put(input.toString(), end));
        return preparation;
    }

    /** Throws {@link SluiceException} if no worker answers. */
    private Optional<StreamList.Entry> stream() {
        try (SluiceClient client = settings.client().connect()) {
            return client.streams().stream()
                    .filter(entry -> entry.stream().equals(plan.stream()))
                    .findFirst();
        }
    }
}
