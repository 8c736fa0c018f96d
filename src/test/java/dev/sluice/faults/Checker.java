package dev.sluice.faults;

import static dev.sluice.testing.Messages.asMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.cli.report.Frame;
import dev.sluice.cli.report.Numbering;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Edge;
import dev.sluice.cluster.Options;
import dev.sluice.testing.Oracle;
import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.EventKind;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.Point;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptSubject;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.SievingMetrics;
import dev.sluice.wire.SolveStatus;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Holds all that was committed against all that was sent. */
record Checker(
        Map<String, List<DatasetChunk>> batches,
        Map<String, LambdaRequest> requests,
        List<Receipt> receipts,
        List<ClusterAssignments> assignments,
        List<SievingMetrics> metrics,
        List<ClusterUpdate> updates) {

    void check() {
        assertThat(receipts.stream().map(Receipt::getId).sorted().toList())
                .as("exactly one receipt each")
                .isEqualTo(Stream.concat(batches.keySet().stream(), requests.keySet().stream())
                        .sorted()
                        .toList());
        assertThat(receipts).as("nothing is rejected").allMatch(receipt -> receipt.getCode() == null);
        Map<String, List<ClusterAssignments>> results =
                assignments.stream().collect(Collectors.groupingBy(ClusterAssignments::getRequestId));
        Map<String, Long> measured =
                metrics.stream().collect(Collectors.groupingBy(SievingMetrics::getRequestId, Collectors.counting()));
        for (Receipt receipt : receipts) {
            if (receipt.getSubject() == ReceiptSubject.REQUEST) {
                checkComplete(requests.get(receipt.getId()), receipt, results.getOrDefault(receipt.getId(), List.of()));
                assertThat(measured.get(receipt.getId()))
                        .as("metrics for each result")
                        .isEqualTo(receipt.getResults());
            }
        }
        for (String stream : Load.STREAMS) {
            checkWarm(stream);
            checkUpdates(stream, results.get("follow-" + stream));
            checkOptimal(stream);
        }
    }

    private static void checkComplete(LambdaRequest request, Receipt receipt, List<ClusterAssignments> results) {
        boolean follows = request.getAction() == RequestAction.FOLLOW;
        assertThat(results.stream().map(ClusterAssignments::getIndex).sorted().toList())
                .as("no result is missing or doubled")
                .isEqualTo(IntStream.range(
                                0,
                                follows
                                        ? receipt.getResults()
                                        : request.getLambdas().size())
                        .boxed()
                        .toList());
        assertThat(results)
                .allMatch(result -> result.getLambda() == request.getLambdas().get(follows ? 0 : result.getIndex()));
    }

    /** Only a backlog that has replaced most of a stream's points since its last result excuses a cold start. */
    private void checkWarm(String stream) {
        List<SievingMetrics> work = metrics.stream()
                .filter(message -> message.getStreamId().equals(stream))
                .toList();
        Set<String> last = Set.of();
        Set<String> followed = Set.of();
        for (ClusterAssignments result : assignments) {
            if (result.getStreamId().equals(stream)) {
                boolean follows = result.getRequestId().startsWith("follow");
                long known = result.getPointIds().stream()
                        .filter(last::contains)
                        .filter(follows ? followed::contains : id -> true)
                        .count();
                if (2 * known > result.getPointIds().size()) {
                    assertThat(work)
                            .filteredOn(message -> message.getRequestId().equals(result.getRequestId())
                                    && message.getIndex() == result.getIndex())
                            .as("a result on mostly known points is warm")
                            .allMatch(SievingMetrics::getWarmStart);
                }
                last = Set.copyOf(result.getPointIds());
                followed = follows ? last : followed;
            }
        }
    }

    /** Rebuilds each version from the order of the receipts, and holds its results against a cold solve. */
    private void checkOptimal(String stream) {
        Map<Long, List<ClusterAssignments>> results = assignments.stream()
                .filter(result -> result.getStreamId().equals(stream))
                .collect(Collectors.groupingBy(ClusterAssignments::getVersion));
        List<Point> window = new ArrayList<>();
        long version = 0;
        for (Receipt receipt : receipts) {
            if (receipt.getSubject() != ReceiptSubject.BATCH
                    || !receipt.getStreamId().equals(stream)) {
                continue;
            }
            version++;
            assertThat(receipt.getVersion()).as("each batch is applied once").isEqualTo(version);
            batches.get(receipt.getId()).forEach(chunk -> window.addAll(chunk.getPoints()));
            window.subList(0, Math.max(0, window.size() - Load.WINDOW)).clear();
            double[][] points =
                    Frame.unboxed(window.stream().map(Point::getValues).toList());
            List<Edge> edges = Oracle.edges(points, 10, 0.5);
            for (ClusterAssignments result :
                    Objects.requireNonNullElse(results.remove(version), List.<ClusterAssignments>of())) {
                assertThat(result.getPointIds())
                        .as("no result is partial")
                        .isEqualTo(window.stream().map(Point::getId).toList());
                Frame frame = Frame.of(result, metrics.get(0), Numbering.BY_ID);
                double bound = Clusterer.of(points, edges, Options.defaults().withTolerance(1e-7))
                        .solve(result.getLambda())
                        .dualObjective();
                assertThat(result.getStatus()).isEqualTo(SolveStatus.OPTIMAL);
                assertThat(Oracle.objective(
                                points, edges, Options.Norm.L2, result.getLambda(), frame.labels(), frame.centroids()))
                        .as("each result is optimal for its version")
                        .isBetween(bound * (1 - 1e-12), bound * (1 + 2.3e-6));
            }
        }
        assertThat(results).as("results name versions that exist").isEmpty();
    }

    private void checkUpdates(String stream, List<ClusterAssignments> full) {
        List<ClusterUpdate> own = updates.stream()
                .filter(update -> update.getStreamId().equals(stream))
                .toList();
        assertThat(own)
                .extracting(ClusterUpdate::getSequence)
                .as("updates have no gaps")
                .isEqualTo(LongStream.rangeClosed(1, full.size()).boxed().toList());
        Map<String, Long> view = new HashMap<>();
        Set<Long> live = new HashSet<>();
        Set<Long> used = new HashSet<>();
        for (int i = 0; i < own.size(); i++) {
            ClusterUpdate update = own.get(i);
            Set<Long> before = Set.copyOf(live);
            boolean mostlyNew = 2 * update.getRemovedIds().size() > view.size();
            for (ClusterEvent event : update.getEvents()) {
                boolean arrives = event.getKind() == EventKind.BORN || event.getKind() == EventKind.SPLIT;
                assertThat(
                                arrives
                                        ? used.add(event.getCluster()) && live.add(event.getCluster())
                                        : live.remove(event.getCluster()))
                        .as("cluster ids are never reused")
                        .isTrue();
            }
            assertThat(i == 0 || mostlyNew || !Collections.disjoint(before, live))
                    .as("cluster ids carry on")
                    .isTrue();
            update.getRemovedIds().forEach(view::remove);
            view.putAll(asMap(update.getPointIds(), update.getPointClusters()));
            assertThat(view)
                    .as("updates add up to the assignment")
                    .isEqualTo(asMap(full.get(i).getPointIds(), full.get(i).getPointClusters()));
            assertThat(Set.copyOf(view.values()))
                    .as("events explain the clusters")
                    .isEqualTo(live);
        }
    }
}
