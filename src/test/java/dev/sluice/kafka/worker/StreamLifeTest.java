package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.asMap;
import static dev.sluice.testing.Messages.chunk;
import static dev.sluice.testing.Messages.moons;
import static dev.sluice.testing.Messages.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.client.SluiceClient;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Options;
import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.StoredValues;
import dev.sluice.testing.Samples;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.EventKind;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.SievingMetrics;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StreamLifeTest {
    @TempDir
    Path folder;

    @Test
    void chunksInAnyOrderAndRepeatsTakeEffectOnce() {
        double[][] points = HalfMoons.points(90, 1);
        try (Rig rig = new Rig(folder)) {
            rig.send(request("s", "r", 2.0, 1.0).setAfterBatch("b"));
            for (int index : new int[] {2, 0, 2, 1, 1, 0, 2}) {
                rig.send(chunk(
                                "s",
                                "b",
                                BatchMode.REPLACE,
                                30 * index,
                                Arrays.copyOfRange(points, 30 * index, 30 * index + 30))
                        .setIndex(index)
                        .setCount(3));
                rig.send(request("s", "r", 2.0, 1.0).setAfterBatch("b"));
                rig.settle();
            }
            assertThat(rig.receipt("b").getVersion()).isOne();
            assertThat(rig.receipt("r").getResults()).isEqualTo(2);
            assertThat(rig.assignments())
                    .extracting(ClusterAssignments::getIndex, ClusterAssignments::getLambda)
                    .containsExactly(tuple(1, 1.0), tuple(0, 2.0));
            assertThat(rig.assignments().get(0).getPointIds()).isEqualTo(HalfMoons.ids(0, 90));
            assertThat(rig.assignments().get(0).getObjective())
                    .isCloseTo(
                            Clusterer.of(points, Options.defaults().withPhi(0.5))
                                    .solve(1)
                                    .objective(),
                            withinPercentage(2e-4));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1", "500"})
    @Tag("slow")
    void updatesAppliedInOrderGiveTheFullAssignmentWhateverIsCached(String cacheMegabytes) {
        try (Rig rig = new Rig(folder, "cache.mb", cacheMegabytes)) {
            rig.send(request("s", "f", 1.0).setAction(RequestAction.FOLLOW));
            rig.send(moons("s", "b", 1200).setWindowPoints(1200));
            Map<String, Long> view = new HashMap<>();
            for (int step = 1; step <= 25; step++) {
                ClusterUpdate update = rig.updates().get(step - 1);
                assertThat(update.getSequence()).isEqualTo(step);
                assertThat(update.getSnapshot()).isEqualTo(step == 1);
                update.getRemovedIds().forEach(view::remove);
                view.putAll(asMap(update.getPointIds(), update.getPointClusters()));
                ClusterAssignments full = rig.assignments().stream()
                        .filter(result -> result.getRequestId().equals("f"))
                        .toList()
                        .get(step - 1);
                assertThat(view).hasSize(1200).isEqualTo(asMap(full.getPointIds(), full.getPointClusters()));
                if (step % 6 == 0) {
                    rig.send(request("s", "other" + step, 0.01));
                    rig.send(request("s", "snapshot" + step).setAction(RequestAction.SNAPSHOT));
                    ClusterUpdate snapshot =
                            rig.read("updates", ClusterUpdate.class).get(step);
                    rig.records("updates").remove(step);
                    assertThat(snapshot.getSequence()).isEqualTo(step);
                    assertThat(asMap(snapshot.getPointIds(), snapshot.getPointClusters()))
                            .isEqualTo(view);
                }
                rig.send(chunk("s", "b" + step, BatchMode.UPSERT, 1100 + 100 * step, HalfMoons.points(100, step + 1)));
            }
            assertThat(rig.read("metrics", SievingMetrics.class).stream().skip(1))
                    .allMatch(SievingMetrics::getWarmStart);
            assertThat(rig.services.cache().bytes())
                    .isLessThanOrEqualTo(rig.services.settings().cacheBytes());
        }
    }

    @Test
    void aStandingRequestSkipsVersionsUntilCancelled() {
        try (Rig rig = new Rig(folder)) {
            rig.send(request("s", "f")
                    .setClusters(2)
                    .setAction(RequestAction.FOLLOW)
                    .setUpdatesOnly(true));
            IntStream.range(0, 20)
                    .forEach(i -> rig.send(chunk("s", "b" + i, BatchMode.UPSERT, 20 * i, HalfMoons.points(20, i))));
            assertThat(rig.updates()).extracting(ClusterUpdate::getVersion).containsExactly(20L);
            rig.send(SluiceClient.batch("s", BatchMode.REPLACE));
            assertThat(rig.updates().get(1).getEvents())
                    .extracting(ClusterEvent::getKind)
                    .containsExactly(EventKind.GONE, EventKind.GONE);
            rig.send(request("s", "f").setAction(RequestAction.CANCEL));
            rig.send(moons("s", "late", 10));
            assertThat(rig.receipt("f").getOutcome()).isEqualTo(ReceiptOutcome.CANCELLED);
            assertThat(rig.updates()).hasSize(2);
            assertThat(rig.assignments()).isEmpty();
        }
    }

    @Test
    void aPathStaysOnItsVersionWhileAStandingRequestFallsDue() {
        try (Rig rig = new Rig(folder)) {
            rig.send(request("s", "f", 1.0).setAction(RequestAction.FOLLOW).setUpdatesOnly(true));
            rig.send(moons("s", "b", 200));
            rig.settle();
            rig.send(request("s", "r", 0.5, 1.0, 2.0));
            rig.pass(Duration.ofMillis(5));
            rig.send(chunk("s", "moved", BatchMode.UPSERT, 0, Samples.blob(1, 20, 5, 5)));
            Clusterer first =
                    Clusterer.of(HalfMoons.points(200, 1), Options.defaults().withPhi(0.5));
            assertThat(rig.assignments()).hasSize(3).allSatisfy(result -> {
                assertThat(result.getVersion()).isOne();
                assertThat(result.getObjective())
                        .isCloseTo(first.solve(result.getLambda()).objective(), withinPercentage(2e-4));
            });
            assertThat(rig.updates()).extracting(ClusterUpdate::getVersion).containsExactly(1L, 2L);
        }
    }

    @Test
    void anAutomaticPhiStaysUntilTheNextReplace() {
        try (Rig rig = new Rig(folder)) {
            rig.send(request("s", "f").setOptions(null).setAction(RequestAction.FOLLOW));
            for (DatasetChunk.Builder batch : List.of(
                    moons("s", "a", 100),
                    chunk("s", "b", BatchMode.UPSERT, 100, Samples.blob(1, 90, 30, 0)),
                    moons("s", "c", 60))) {
                rig.send(batch);
                rig.settle();
            }
            List<Double> phis = rig.assignments().stream()
                    .map(result -> result.getOptions().getPhi())
                    .toList();
            assertThat(phis.get(0)).isEqualTo(phis.get(1)).isNotEqualTo(phis.get(2));
        }
    }

    @Test
    void anAgeWindowGoesByRecordTime() {
        try (Rig rig = new Rig(folder)) {
            rig.send(moons("s", "old", 10).setWindowMs(1000L), Instant.ofEpochMilli(5000));
            rig.send(chunk("s", "within", BatchMode.UPSERT, 10, new double[3][2]), Instant.ofEpochMilli(6000));
            rig.send(
                    chunk("s", "beyond", BatchMode.UPSERT, 13, new double[2][2]).setDeleteIds(List.of("10")),
                    Instant.ofEpochMilli(6001));
            assertThat(List.of(
                            rig.receipt("within").getPoints(),
                            rig.receipt("beyond").getPoints()))
                    .containsExactly(13, 4);
        }
    }

    @Test
    @Tag("slow")
    void theChangelogGrowsWithTheChangeAndNotWithTheStream() {
        try (Rig rig = new Rig(folder)) {
            rig.send(request("s", "f", 50.0).setAction(RequestAction.FOLLOW).setUpdatesOnly(true));
            rig.send(moons("s", "b", 20_000));
            rig.settle();
            long whole = rig.changelogBytes();
            rig.send(chunk("s", "more", BatchMode.UPSERT, 20_000, HalfMoons.points(20, 9)));
            assertThat(rig.updates()).hasSize(2);
            assertThat(rig.changelogBytes() - whole).isBetween(500L, whole / 100);
        }
    }

    @Test
    @Tag("slow")
    void theStoreStaysFlatUnderAWindowAndIsEmptyAfterADeletion() {
        try (Rig rig = new Rig(folder)) {
            rig.send(request("s", "f", 1.0).setAction(RequestAction.FOLLOW));
            for (int i = 0; i < 120; i++) {
                rig.send(chunk("s", "b" + i, BatchMode.UPSERT, 100 * i, HalfMoons.points(100, i))
                        .setWindowPoints(300));
                rig.settle();
                rig.pass(Duration.ofHours(5));
                assertThat(storedBytes(rig)).isLessThan(120_000);
            }
            rig.send(moons("s", "open", 5).setCount(2));
            rig.send(SluiceClient.batch("s", BatchMode.DELETE_STREAM));
            assertThat(List.of(rig.receipt("f").getCode(), rig.receipt("open").getCode()))
                    .containsOnly("STREAM_DELETED");
            rig.pass(Duration.ofHours(25));
            assertThat(storedBytes(rig))
                    .as("the tally and the owner alone")
                    .isEqualTo(StoredValues.tally(0).length
                            + rig.store().get(Key.Kind.OWNER.key().bytes()).length);
            assertThat(rig.services.streams()).hasValue(0);
        }
    }

    private static long storedBytes(Rig rig) {
        long bytes = 0;
        try (KeyValueIterator<Bytes, byte[]> all = rig.store().all()) {
            while (all.hasNext()) {
                bytes += all.next().value.length;
            }
        }
        return bytes;
    }
}
