package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.chunk;
import static dev.sluice.testing.Messages.request;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.kafka.protocol.Details;
import dev.sluice.kafka.protocol.HeadersJson;
import dev.sluice.testing.Samples;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.LookedUp;
import dev.sluice.wire.NameEdit;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.RequestAction;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Names in the worker, on blobs of points along a line. */
class NamesTest {
    @TempDir
    Path folder;

    private Rig rig;
    private int requests;

    @BeforeEach
    void follow() {
        rig = new Rig(folder);
        send(0, 60, 0);
        send(100, 60, 40);
        rig.send(request("s", "live")
                .setOptions(null)
                .setFind(true)
                .setAction(RequestAction.FOLLOW)
                .setWithDetails(true));
        rig.settle();
    }

    @AfterEach
    void close() {
        rig.close();
    }

    @Test
    void aSubjectThatFadesAndComesBackHasItsNameAndANewOneHasNone() {
        assertThat(edit(new NameEdit("Far", clusterOf("100"), null)).getOutcome())
                .isEqualTo(ReceiptOutcome.FINISHED);
        assertThat(names("0", "100", "nobody")).containsExactly(null, "Far", null);
        rig.send(chunk("s", "fade", BatchMode.UPSERT, 0, new double[0][])
                .setDeleteIds(
                        IntStream.range(100, 160).mapToObj(String::valueOf).toList()));
        rig.settle();
        rig.forgetCache();
        send(200, 60, -40);
        send(300, 60, 40);
        assertThat(clusterOf("300")).isGreaterThan(1);
        assertThat(names("0", "200", "300")).containsExactly(null, null, "Far");
    }

    @Test
    void aCorrectionLastsAndLaterPointsLikeItFollowUntilItIsUndone() {
        edit(new NameEdit("Near", clusterOf("0"), null));
        rig.send(chunk("s", "edge", BatchMode.UPSERT, 500, new double[][] {{1, 0}}));
        rig.settle();
        edit(new NameEdit("Edge", null, "500"));
        rig.forgetCache();
        rig.send(chunk("s", "more", BatchMode.UPSERT, 501, new double[][] {{0.9, 0.1}, {-0.1, 0}}));
        assertThat(names("500", "501", "502")).containsExactly("Edge", "Edge", "Near");
        edit(new NameEdit("", null, "500"));
        assertThat(names("500", "501")).containsExactly("Near", "Near");
        assertThat(rig.updates())
                .as("the update that says so")
                .anyMatch(update -> Set.copyOf(update.getPointIds()).equals(Set.of("500", "501")));
    }

    @Test
    void clustersOfDifferentNamesDoNotMergeForAnotherGoal() {
        edit(new NameEdit("Near", clusterOf("0"), null), new NameEdit("Far", clusterOf("100"), null));
        send(200, 60, 300);
        followInstead("live", "fewer", 2);
        assertThat(clusterOf("0")).isNotEqualTo(clusterOf("100"));
        assertThat(names("0", "100")).containsExactly("Near", "Far");
    }

    @Test
    void thePartOfASplitThatResemblesCorrectionsTakesTheirName() {
        send(200, 40, 8);
        followInstead("live", "two", 2);
        assertThat(clusterOf("200")).isEqualTo(clusterOf("0"));
        edit(new NameEdit("Near", clusterOf("0"), null), new NameEdit("Side", null, "200"));
        assertThat(names("201")).containsExactly("Near");
        followInstead("two", "three", 3);
        assertThat(names("0", "201", "100")).containsExactly("Near", "Side", null);
    }

    @Test
    void namesThatWereSavedByIdsNameTheClusters() {
        edit(IntStream.range(100, 150)
                .mapToObj(id -> new NameEdit("Far", null, String.valueOf(id)))
                .toArray(NameEdit[]::new));
        assertThat(names("159", "0")).containsExactly("Far", null);
        edit(new NameEdit("Distant", clusterOf("100"), null));
        assertThat(names("100", "159")).containsOnly("Distant");
    }

    @Test
    void editsWithAFlawChangeNothingAndNamesAreNotDeletedUnawares() {
        NameEdit good = new NameEdit("Near", clusterOf("0"), null);
        assertThat(edit(good, new NameEdit("x", 99L, null)).getCause()).contains("no cluster 99");
        assertThat(edit(good, new NameEdit("x", null, "nobody")).getCause()).contains("no point 'nobody'");
        assertThat(edit(good, new NameEdit("x".repeat(101), null, "0")).getCause())
                .contains("100 characters");
        assertThat(edit(good, new NameEdit("two\nlines", null, "0")).getCause()).contains("one line");
        assertThat(edit(IntStream.rangeClosed(0, 1000)
                                .mapToObj(at -> new NameEdit("n" + at, null, "0"))
                                .toArray(NameEdit[]::new))
                        .getCause())
                .contains("may have 1000");
        assertThat(names("0")).containsOnlyNulls();

        edit(good);
        rig.send(chunk("s", "delete", BatchMode.DELETE_STREAM, 0, new double[0][]));
        assertThat(rig.receipt("delete").getCause()).contains("sluice names --stream s");
        edit(new NameEdit("", null, null));
        rig.send(chunk("s", "again", BatchMode.DELETE_STREAM, 0, new double[0][]));
        assertThat(rig.receipt("again").getOutcome()).isEqualTo(ReceiptOutcome.APPLIED);
    }

    @Test
    void aStreamTakesNoPointsOfAnotherModel() {
        rig.send(chunk("m", "first", BatchMode.UPSERT, 0, Samples.blob(0, 10, 0, 0))
                .setModel("one"));
        rig.send(chunk("m", "other", BatchMode.UPSERT, 10, Samples.blob(10, 10, 0, 0))
                .setModel("two"));
        rig.send(chunk("m", "none", BatchMode.UPSERT, 10, Samples.blob(10, 10, 0, 0)));
        rig.send(chunk("m", "anew", BatchMode.REPLACE, 10, Samples.blob(10, 10, 0, 0))
                .setModel("two"));
        assertThat(Stream.of("first", "other", "none", "anew")
                        .map(id -> rig.receipt(id).getCode()))
                .containsExactly(null, "INVALID", "INVALID", null);
    }

    private void followInstead(String old, String request, int clusters) {
        rig.send(request("s", old).setAction(RequestAction.CANCEL));
        rig.send(request("s", request)
                .setOptions(null)
                .setFind(true)
                .setClusters(clusters)
                .setAction(RequestAction.FOLLOW)
                .setWithDetails(true));
    }

    private void send(int firstId, int count, double x) {
        rig.send(chunk("s", "b" + firstId, BatchMode.UPSERT, firstId, Samples.blob(firstId, count, x, 0)));
        rig.settle();
    }

    private Receipt edit(NameEdit... edits) {
        rig.send(request("s", "r" + ++requests).setNames(List.of(edits)));
        return rig.receipt("r" + requests);
    }

    private Long clusterOf(String id) {
        return answer(LookedUp.HEADER, LookedUp.class, id).clusterIds().get(0);
    }

    private List<String> names(String... ids) {
        return answer(Details.HEADER, Details.class, ids).names();
    }

    private <T> T answer(String header, Class<T> type, String... ids) {
        rig.settle();
        rig.send(request("s", "r" + ++requests).setLookup(List.of(ids)).setWithDetails(true));
        assertThat(rig.receipt("r" + requests).getCause()).isNull();
        List<TestRecord<byte[], byte[]>> receipts = rig.records("receipts");
        return HeadersJson.parse(
                        receipts.get(receipts.size() - 1)
                                .headers()
                                .lastHeader(header)
                                .value(),
                        type)
                .orElseThrow();
    }
}
