package dev.sluice.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.client.SluiceClient;
import dev.sluice.testing.Messages;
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
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;

/** A few faults; -Dfaults=50 -Dseed=N is the long run, which has every kind, and -Dfirst=KIND picks one. It prints the recovery times. */
class FaultIT {
    private enum Fault {
        // A short run has the first of these.
        RESTART_IN_PLACE,
        ADD_PARTITION,
        KILL_AND_WIPE,
        FREEZE,
        STOP_BROKER,
        STALE_DISK,
        SCALE_OUT_AND_IN,
        KILL,
        TERMINATE,
        FOREIGN_DISK,
        BACKLOG,
        TIGHT_HEAP,
        ALL_BROKERS_DOWN,
        CUT_OFF,
        SCALE_OUT_UNDER_LOAD
    }

    private interface Action {
        void run() throws Exception;
    }

    private final long seed = Long.getLong("seed", 1);
    private final Random random = new Random(seed);
    private final Map<Fault, Double> slowest = new TreeMap<>();
    private Fleet fleet;
    private Load load;
    private TopicReader receipts;
    private final Set<String> answered = new HashSet<>();
    private int receiptsRead;

    @Test
    void nothingIsLostOrDoubled() throws Exception {
        int count = Integer.getInteger("faults", 3);
        try (Fleet started = new Fleet(
                Files.createTempDirectory(Path.of("target"), "faults-").toAbsolutePath())) {
            fleet = started;
            fleet.startWorker(0);
            fleet.startWorker(1);
            try (Load flow = new Load(fleet.settings, seed);
                    PipeLoad pipe = new PipeLoad(fleet.settings, fleet.folder, seed);
                    TopicReader reader = new TopicReader(
                            fleet.settings, fleet.settings.topics().receipts())) {
                load = flow;
                receipts = reader;
                awaitReceipts(List.copyOf(load.batches.keySet()));
                Future<?> ticking = load.start();
                awaitReceipts(load.probe());
                fleet.terminate(1);
                fleet.saveDisk(1);
                fleet.startWorker(1);
                int first = List.of(Fault.values())
                        .indexOf(Fault.valueOf(System.getProperty("first", Fault.values()[0].name())));
                List<Fault> faults = new ArrayList<>(IntStream.range(first, first + count)
                        .mapToObj(i -> Fault.values()[i % Fault.values().length])
                        .toList());
                Collections.shuffle(faults, random);
                int inflicted = 0;
                for (Fault fault : faults) {
                    awaitReceipts(load.probe());
                    // The pipe is killed before every third fault, and meets the others in the middle of its work.
                    if (inflicted++ % 3 == 2) {
                        pipe.killAndRestart();
                    }
                    Thread.sleep(random.nextInt(1000));
                    pipe.flow();
                    inflict(fault, random.nextInt(2));
                }
                assertThat(ticking.isDone()).as("the load ran throughout").isFalse();
                pipe.check();
                checkAll(drain());
            }
        }
        System.out.printf(
                "%d faults, %d batches, %d requests; the most seconds until every stream answered: %s%n",
                count, load.batches.size(), load.requests.size(), slowest);
    }

    /** The clock runs from the fault, or from the moment that service is possible again. */
    private void inflict(Fault fault, int worker) throws Exception {
        switch (fault) {
            case KILL, KILL_AND_WIPE -> {
                timed(fault, () -> fleet.kill(worker));
                if (fault == Fault.KILL_AND_WIPE) {
                    fleet.wipe(worker);
                }
                fleet.startWorker(worker);
            }
            case FREEZE -> {
                outlastSession(timed(fault, () -> fleet.signal(worker, "STOP")));
                fleet.signal(worker, "CONT");
            }
            case CUT_OFF -> {
                outlastSession(timed(fault, () -> fleet.cutOffWorker0(true)));
                fleet.cutOffWorker0(false);
            }
            case STOP_BROKER -> {
                int broker = 1 + random.nextInt(3);
                timed(fault, () -> fleet.stopBroker(broker));
                fleet.startBroker(broker);
            }
            case ALL_BROKERS_DOWN -> {
                onAllBrokers(fleet::stopBroker);
                timed(fault, () -> onAllBrokers(fleet::startBroker));
            }
            case TERMINATE -> {
                timed(fault, () -> fleet.terminate(worker));
                fleet.startWorker(worker);
            }
            case SCALE_OUT_AND_IN -> {
                fleet.startWorker(2);
                awaitReceipts(load.probe());
                timed(fault, () -> fleet.terminate(2));
            }
            case SCALE_OUT_UNDER_LOAD -> scaleOutUnderLoad(fault, worker);
            case RESTART_IN_PLACE ->
                timed(fault, () -> {
                    fleet.kill(worker);
                    fleet.startWorker(worker);
                });
            case STALE_DISK -> {
                fleet.terminate(1);
                fleet.restoreSavedDisk(1);
                serveAlone(fault, 1, "512m");
            }
            case FOREIGN_DISK -> {
                fleet.terminate(worker);
                fleet.plantForeignDisk(worker);
                serveAlone(fault, worker, "512m");
            }
            case BACKLOG, TIGHT_HEAP -> {
                fleet.terminate(worker);
                serveAlone(fault, worker, fault == Fault.TIGHT_HEAP ? "64m" : "512m");
            }
            case ADD_PARTITION -> {
                String topic = worker == 0
                        ? fleet.settings.topics().chunks()
                        : fleet.settings.topics().requests();
                timed(fault, () -> load.use(topic, fleet.addPartition(topic)));
            }
        }
        assertThat(fleet.workers.values()).allMatch(Process::isAlive);
    }

    /** A worker with a backlog and a sixth of a core must stay in its group while one with an empty disk joins. */
    private void scaleOutUnderLoad(Fault fault, int worker) throws Exception {
        fleet.terminate(1 - worker);
        fleet.wipe(1 - worker);
        awaitReceipts(load.probe());
        Set<String> busy = fleet.members();
        assertThat(busy).hasSize(1);
        AutoCloseable limit = fleet.limitCpu(worker);
        try (limit) {
            load.backlog(3000);
            fleet.startWorker(1 - worker);
            assertThat(fleet.members())
                    .as("the busy worker was not fenced")
                    .hasSize(2)
                    .containsAll(busy);
        }
        timed(fault, () -> {});
    }

    /** Has a stopped worker come back as the only one, so that every stream is answered from its disk and heap. */
    private void serveAlone(Fault fault, int worker, String heap) throws Exception {
        fleet.terminate(1 - worker);
        if (fault == Fault.BACKLOG || fault == Fault.TIGHT_HEAP) {
            load.burst(600);
        }
        timed(fault, () -> fleet.startWorker(worker, heap));
        fleet.startWorker(1 - worker);
    }

    private static void onAllBrokers(IntConsumer action) throws InterruptedException {
        List<Thread> threads = IntStream.rangeClosed(1, 3)
                .mapToObj(node -> new Thread(() -> action.accept(node)))
                .toList();
        threads.forEach(Thread::start);
        for (Thread thread : threads) {
            thread.join();
        }
    }

    /** Even if the worker owned no stream. */
    private static void outlastSession(double secondsSoFar) throws InterruptedException {
        Thread.sleep(Math.max(0, 12_000 - (long) (1000 * secondsSoFar)));
    }

    /** The seconds from the start of the action until every stream has answered a new request. */
    private double timed(Fault fault, Action action) throws Exception {
        long began = System.nanoTime();
        action.run();
        awaitReceipts(load.probe());
        double seconds = Math.round((System.nanoTime() - began) / 1e8) / 10.0;
        slowest.merge(fault, seconds, Math::max);
        System.out.printf("%s: served again after %.1f s%n", fault, seconds);
        return seconds;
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
                receipts.messages(Receipt.class).stream()
                        .filter(FaultIT::isOfLoad)
                        .toList(),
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
            return reader.messages(type).stream().filter(FaultIT::isOfLoad).toList();
        }
    }

    private void awaitReceipts(List<String> ids) {
        await().pollInSameThread()
                .pollInterval(Duration.ofMillis(200))
                .atMost(Duration.ofMinutes(3))
                .until(() -> {
                    for (var records = receipts.records(); receiptsRead < records.size(); receiptsRead++) {
                        answered.add(Messages.CODEC
                                .decode(records.get(receiptsRead).value(), Receipt.class)
                                .getId());
                    }
                    return answered.containsAll(ids);
                });
    }

    /** Every message begins with its stream. The pipe's are checked by their effect. */
    private static boolean isOfLoad(SpecificRecord message) {
        return Load.STREAMS.contains(String.valueOf(message.get(0)));
    }
}
