package dev.sluice.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.client.SluiceClient;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.TopicReader;
import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.SievingMetrics;
import dev.sluice.wire.Topics;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;

/** One fault of each kind; -Dfaults=50 -Dseed=N is the long run, which also holds the recovery times to their targets. */
class FaultIT {
    private enum Fault {
        KILL(30),
        KILL_AND_WIPE(30),
        FREEZE(30),
        STOP_BROKER(30),
        TERMINATE(5),
        SCALE_OUT_AND_IN(5);

        final int targetSeconds;

        Fault(int targetSeconds) {
            this.targetSeconds = targetSeconds;
        }
    }

    private final long seed = Long.getLong("seed", 1);
    private final Random random = new Random(seed);
    private final Map<Fault, Double> slowest = new TreeMap<>();
    private Fleet fleet;
    private Load load;
    private TopicReader receipts;

    @Test
    void nothingIsLostOrDoubled() throws Exception {
        int count = Integer.getInteger("faults", Fault.values().length);
        try (Fleet started = new Fleet(
                Files.createTempDirectory(Path.of("target"), "faults-").toAbsolutePath())) {
            fleet = started;
            fleet.startWorker(0);
            fleet.startWorker(1);
            try (Load flow = new Load(fleet.settings, seed);
                    TopicReader reader = new TopicReader(
                            fleet.settings, fleet.settings.topics().receipts())) {
                load = flow;
                receipts = reader;
                awaitReceipts(List.copyOf(load.batches.keySet()));
                Future<?> ticking = load.start();
                List<Fault> faults = new ArrayList<>(IntStream.range(0, count)
                        .mapToObj(i -> Fault.values()[i % Fault.values().length])
                        .toList());
                Collections.shuffle(faults, random);
                for (Fault fault : faults) {
                    awaitReceipts(load.probe());
                    Thread.sleep(random.nextInt(1000));
                    inflict(fault, random.nextInt(2));
                }
                assertThat(ticking.isDone()).as("the load ran throughout").isFalse();
                checkAll(drain());
            }
        }
        System.out.printf(
                "%d faults, %d batches, %d requests; the most seconds until every stream answered: %s%n",
                count, load.batches.size(), load.requests.size(), slowest);
        if (count > Fault.values().length) {
            slowest.forEach(
                    (fault, seconds) -> assertThat(seconds).as(fault.name()).isLessThanOrEqualTo(fault.targetSeconds));
        }
    }

    private void inflict(Fault fault, int worker) throws Exception {
        if (fault == Fault.SCALE_OUT_AND_IN) {
            fleet.startWorker(2);
            awaitReceipts(load.probe());
        }
        int broker = 1 + random.nextInt(3);
        long began = System.nanoTime();
        switch (fault) {
            case KILL, KILL_AND_WIPE -> fleet.kill(worker);
            case FREEZE -> fleet.signal(worker, "STOP");
            case STOP_BROKER -> fleet.stopBroker(broker);
            case TERMINATE -> fleet.terminate(worker);
            case SCALE_OUT_AND_IN -> fleet.terminate(2);
        }
        awaitReceipts(load.probe());
        double seconds = Math.round((System.nanoTime() - began) / 1e8) / 10.0;
        slowest.merge(fault, seconds, Math::max);
        System.out.printf("%s: served again after %.1f s%n", fault, seconds);
        switch (fault) {
            case KILL, TERMINATE -> fleet.startWorker(worker);
            case KILL_AND_WIPE -> {
                fleet.wipe(worker);
                fleet.startWorker(worker);
            }
            case FREEZE -> {
                // Past its session, even if it owned no stream.
                Thread.sleep(Math.max(0, 12_000 - (long) (1000 * seconds)));
                fleet.signal(worker, "CONT");
            }
            case STOP_BROKER -> fleet.startBroker(broker);
            case SCALE_OUT_AND_IN -> {}
        }
        assertThat(fleet.workers.values()).allMatch(Process::isAlive);
    }

    private Checker drain() throws Exception {
        load.finish();
        awaitReceipts(Stream.concat(load.batches.keySet().stream(), load.requests.keySet().stream())
                .filter(id -> !id.startsWith("follow"))
                .toList());
        try (SluiceClient client = TestKafka.client(fleet.settings)) {
            Load.STREAMS.forEach(stream -> client.cancel(stream, "follow-" + stream));
        }
        fleet.terminate(0);
        fleet.terminate(1);
        Topics topics = fleet.settings.topics();
        return new Checker(
                load.batches,
                load.requests,
                receipts.messages(Receipt.class),
                read(topics.assignments(), ClusterAssignments.class),
                read(topics.metrics(), SievingMetrics.class),
                read(topics.updates(), ClusterUpdate.class));
    }

    /** The true history passes, and each forged one fails for its own reason. */
    private static void checkAll(Checker history) {
        history = new Checker(
                history.batches(),
                history.requests(),
                new ArrayList<>(history.receipts()),
                new ArrayList<>(history.assignments()),
                history.metrics(),
                new ArrayList<>(history.updates()));
        history.check();
        assertCaught(history, history.receipts(), list -> list.add(list.get(0)), "exactly one receipt");
        assertCaught(history, history.receipts(), list -> list.remove(list.size() - 1), "exactly one receipt");
        assertCaught(history, history.assignments(), list -> list.remove(0), "missing or doubled");
        assertCaught(history, history.assignments(), list -> list.add(list.get(0)), "missing or doubled");
        assertCaught(history, history.updates(), list -> list.removeIf(update -> update.getSequence() == 2), "no gaps");
        assertCaught(
                history,
                history.assignments(),
                list -> list.replaceAll(result ->
                        ClusterAssignments.newBuilder(result).setVersion(1).build()),
                "partial");
        assertCaught(
                history,
                history.assignments(),
                list -> list.replaceAll(result -> {
                    ClusterAssignments moved =
                            ClusterAssignments.newBuilder(result).build();
                    moved.getClusters().get(0).setCentroid(List.of(0.0, 0.0));
                    return moved;
                }),
                "optimal for its version");
    }

    private static <T> void assertCaught(Checker history, List<T> messages, Consumer<List<T>> forgery, String reason) {
        List<T> original = List.copyOf(messages);
        forgery.accept(messages);
        assertThatThrownBy(history::check).isInstanceOf(AssertionError.class).hasMessageContaining(reason);
        messages.clear();
        messages.addAll(original);
    }

    private <T extends SpecificRecord> List<T> read(String topic, Class<T> type) {
        try (TopicReader reader = new TopicReader(fleet.settings, topic)) {
            return reader.messages(type);
        }
    }

    private void awaitReceipts(List<String> ids) {
        await().pollInSameThread()
                .pollInterval(Duration.ofMillis(200))
                .atMost(Duration.ofMinutes(3))
                .until(() -> receipts.messages(Receipt.class).stream()
                        .map(Receipt::getId)
                        .collect(Collectors.toSet())
                        .containsAll(ids));
    }
}
