package dev.sluice.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.kafka.config.Settings;
import dev.sluice.testing.Messages;
import dev.sluice.testing.TestKafka;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A steady, seeded flow of batches and requests. Chunks go without a key, spread over time, and some go twice. */
final class Load implements AutoCloseable {
    static final int WINDOW = 200;
    static final List<String> STREAMS =
            IntStream.range(0, 12).mapToObj(i -> "stream-" + i).toList();

    /** By batch id, its chunks; and by request id, the request. */
    final Map<String, List<DatasetChunk>> batches = new ConcurrentHashMap<>();

    final Map<String, LambdaRequest> requests = new ConcurrentHashMap<>();

    private final Topics topics;
    private final Random random;
    private final KafkaProducer<byte[], byte[]> producer;
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    private final Queue<Future<?>> sent = new ConcurrentLinkedQueue<>();
    private final List<SpecificRecord> unsent = new ArrayList<>();
    private final Map<String, Integer> partitions = new ConcurrentHashMap<>();
    private int nextPoint;

    Load(Settings settings, long seed) {
        topics = settings.topics();
        random = new Random(seed);
        producer = TestKafka.producer(
                settings.with(Map.of("kafka.delivery.timeout.ms", "600000", "kafka.max.block.ms", "600000")));
        for (String stream : STREAMS) {
            String batch = addBatch(stream, WINDOW);
            add(Messages.request(stream, "follow-" + stream, 1.0)
                    .setAction(RequestAction.FOLLOW)
                    .setAfterBatch(batch));
        }
        unsent.forEach(this::send);
        unsent.clear();
    }

    Future<?> start() {
        return clock.scheduleAtFixedRate(this::tick, 0, 100, TimeUnit.MILLISECONDS);
    }

    /** Asks every stream for one result now, and returns the requests' ids. */
    synchronized List<String> probe() {
        List<String> ids = new ArrayList<>();
        for (String stream : STREAMS) {
            ids.add("probe-" + requests.size());
            LambdaRequest request =
                    Messages.request(stream, ids.get(ids.size() - 1), 1.0).build();
            requests.put(request.getRequestId(), request);
            send(request);
        }
        return ids;
    }

    void use(String topic, int count) {
        partitions.put(topic, count);
    }

    /** Sends at once what otherwise takes so many ticks. */
    synchronized void burst(int ticks) {
        IntStream.range(0, ticks).forEach(unused -> tick());
    }

    /** Sends so many whole batches at once, without requests. */
    synchronized void backlog(int count) {
        int half = unsent.size();
        IntStream.range(0, count).forEach(i -> addBatch(STREAMS.get(i % STREAMS.size()), 15));
        unsent.subList(half, unsent.size()).forEach(this::send);
        unsent.subList(half, unsent.size()).clear();
    }

    /** Sends what is left, and waits until the brokers have acknowledged everything. */
    void finish() throws InterruptedException, ExecutionException {
        clock.shutdown();
        assertThat(clock.awaitTermination(2, TimeUnit.MINUTES)).isTrue();
        unsent.forEach(this::send);
        for (Future<?> acknowledgement : sent) {
            acknowledgement.get();
        }
    }

    @Override
    public void close() {
        clock.shutdownNow();
        producer.close(Duration.ofSeconds(5));
    }

    /** Several batches are always half sent, and the paths keep the solvers busy, so faults land in the middle of both. */
    private synchronized void tick() {
        while (unsent.size() < 12) {
            String stream = STREAMS.get(random.nextInt(STREAMS.size()));
            Double[] lambdas =
                    random.doubles(1 + random.nextInt(5), 0.2, 3).boxed().toArray(Double[]::new);
            add(Messages.request(stream, "request-" + requests.size(), lambdas).setAfterBatch(addBatch(stream, 15)));
        }
        int next = random.nextInt(6);
        send(random.nextInt(10) == 0 ? unsent.get(next) : unsent.remove(next));
    }

    private String addBatch(String stream, int points) {
        String id = "batch-" + batches.size();
        List<DatasetChunk> chunks = new ArrayList<>();
        for (int index = 0; index < 3; index++) {
            double[][] rows = HalfMoons.points(points / 3, random.nextLong());
            chunks.add(Messages.chunk(stream, id, BatchMode.UPSERT, nextPoint, rows)
                    .setIndex(index)
                    .setCount(3)
                    .setWindowPoints(WINDOW)
                    .build());
            nextPoint += rows.length;
        }
        batches.put(id, chunks);
        unsent.addAll(chunks);
        return id;
    }

    private void add(LambdaRequest.Builder request) {
        requests.put(request.getRequestId(), request.build());
        unsent.add(request.build());
    }

    private void send(SpecificRecord message) {
        String topic = message instanceof DatasetChunk ? topics.chunks() : topics.requests();
        sent.add(producer.send(new ProducerRecord<>(
                topic, random.nextInt(partitions.getOrDefault(topic, 3)), null, Messages.framed(message))));
    }
}
