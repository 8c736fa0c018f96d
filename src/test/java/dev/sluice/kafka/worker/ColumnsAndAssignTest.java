package dev.sluice.kafka.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.cli.report.Frame;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Options;
import dev.sluice.testing.Messages;
import dev.sluice.testing.Samples;
import dev.sluice.wire.Assigned;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.DistanceMetric;
import dev.sluice.wire.Receipt;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ColumnsAndAssignTest {
    private static final List<String> NAMES = List.of("metres", "grams");

    @TempDir
    Path folder;

    private Rig rig;
    private int requests;

    @BeforeEach
    void start() {
        rig = new Rig(folder);
    }

    @AfterEach
    void stop() {
        rig.close();
    }

    @Test
    void laterPointsAreMatchedByNameAndScaledAsTheFirst() {
        rig.send(Messages.chunk("s", "a", BatchMode.REPLACE, 0, new double[][] {{1, 1000}})
                .setCount(2)
                .setColumns(NAMES)
                .setStandardize(true));
        rig.send(Messages.chunk("s", "a", BatchMode.REPLACE, 1, new double[][] {{3, 3000}})
                .setCount(2)
                .setIndex(1));
        rig.send(upsert("b", 2, 4000, 2).setColumns(List.of("grams", "metres")).setStandardize(true));
        rig.send(upsert("c", 3, 5, 2000));
        rig.send(upsert("other", 4, 1, 1).setColumns(List.of("metres", "pounds")));
        rig.send(upsert("metric", 4, 1, 1).setMetric(DistanceMetric.COSINE));
        assertThat(rig.receipt("other").getCause()).contains("'pounds'", "'grams'");
        assertThat(rig.receipt("metric").getCause()).contains("EUCLIDEAN");
        rig.forgetCache();
        rig.send(Messages.request("s", "r", 0.0).setWithPoints(true));
        assertThat(Frame.unboxed(rig.assignments().get(0).getPointValues()))
                .isDeepEqualTo(new double[][] {{-1, -1}, {1, 1}, {0, 2}, {3, 0}});
        assertThat(assign(List.of("grams", "metres"), 3000, 3.5).distances()).containsExactly(0.5);

        rig.send(Messages.chunk("s", "plain", BatchMode.REPLACE, 0, new double[][] {{1, 2}}));
        rig.send(upsert("unscaled", 1, 1, 1).setStandardize(true));
        assertThat(rig.receipt("unscaled").getCause()).contains("no scaling");
    }

    @Test
    void weightsAndTheMetricOutliveTheCache() {
        double[][] places = {{0, 179.5}, {0, -179.5}, {50, 0}};
        rig.send(Messages.chunk("s", "a", BatchMode.REPLACE, 0, places)
                .setMetric(DistanceMetric.GEO)
                .setWeights(List.of(3.0, 1.0, 2.0)));
        rig.send(upsert("north", 3, 91, 0));
        assertThat(rig.receipt("north").getCause()).contains("latitude");
        rig.forgetCache();
        rig.send(Messages.request("s", "r", 30.0).setOptions(null));
        assertThat(rig.assignments().get(0).getObjective())
                .isCloseTo(
                        Clusterer.of(
                                        places,
                                        new double[] {3, 1, 2},
                                        Options.defaults().withMetric(Options.Metric.GEO))
                                .solve(30)
                                .objective(),
                        withinPercentage(4e-4));
        assertThat(assign(List.of(), 51, 0).distances().get(0)).isCloseTo(111.195, within(1e-3));
    }

    @Test
    @Tag("slow")
    void assigningAnswersFromTheLastResultWhateverHasHappenedSince() {
        rig.send(Messages.chunk("s", "a", BatchMode.REPLACE, 0, Samples.blob(1, 30, 0, 0)));
        rig.send(Messages.chunk("s", "b", BatchMode.UPSERT, 30, Samples.blob(2, 20, 9, 0)));
        assertThat(refusal(List.of(9.0, 0.0)).getCode()).isEqualTo("NO_RESULT");
        rig.send(Messages.request("s", "r", 5.0));
        rig.settle();
        Assigned before = assign(List.of(), 9, 0);
        assertThat(before.clusterIds()).containsExactly(1L);
        assertThat(refusal(List.of(9.0)).getCause()).contains("dimension is 2");

        // A point of cluster 0 moves there so often that the log is rewritten.
        IntStream.range(0, 150).forEach(batch -> rig.send(upsert("move" + batch, 0, 9, 0)));
        assertThat(assign(List.of(), 9, 0)).isEqualTo(before);
        rig.forgetCache();
        assertThat(assign(List.of(), 9, 0)).isEqualTo(before);
        assertThat(rig.assignments()).hasSize(1);

        rig.send(Messages.request("s", "again", 5.0));
        rig.settle();
        assertThat(assign(List.of(), 9, 0)).isEqualTo(new Assigned(List.of(1L), List.of(0.0)));

        rig.send(Messages.chunk("s", "anew", BatchMode.REPLACE, 0, Samples.blob(1, 30, 9, 0)));
        assertThat(refusal(List.of(9.0, 0.0)).getCode()).isEqualTo("NO_RESULT");
    }

    private static DatasetChunk.Builder upsert(String batch, int id, double... point) {
        return Messages.chunk("s", batch, BatchMode.UPSERT, id, new double[][] {point});
    }

    private Receipt refusal(List<Double> point) {
        String id = "assign" + requests++;
        rig.send(Messages.request("s", id).setAssign(List.of(point)));
        return rig.receipt(id);
    }

    private Assigned assign(List<String> columns, double... point) {
        String id = "assign" + requests++;
        rig.send(Messages.request("s", id)
                .setAssignColumns(columns)
                .setAssign(List.of(Arrays.stream(point).boxed().toList())));
        assertThat(rig.receipt(id).getCause()).isNull();
        var records = rig.records("receipts");
        return Assigned.fromHeader(records.get(records.size() - 1)
                .headers()
                .lastHeader(Assigned.HEADER)
                .value());
    }
}
