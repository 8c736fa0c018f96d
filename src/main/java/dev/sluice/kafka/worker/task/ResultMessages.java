package dev.sluice.kafka.worker.task;

import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Metrics;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Succession;
import dev.sluice.kafka.protocol.Details;
import dev.sluice.kafka.protocol.HeadersJson;
import dev.sluice.wire.Cluster;
import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.EventKind;
import dev.sluice.wire.SieveRound;
import dev.sluice.wire.SievingMetrics;
import dev.sluice.wire.SolveOptions;
import dev.sluice.wire.WireOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** One result as messages, in parts that fit a default broker. */
record ResultMessages(Services services, String stream, String request, Job.Last result) {
    /** The rest of a default broker's megabyte is for the header of a find. */
    private static final int PART_BYTES = 900_000;

    private static final int LEAST_PART_BYTES = 1000;
    private static final int NUMBER_BYTES = 10;
    private static final int DETAIL_BYTES = 12;
    private static final int MOST_ROUNDS = 10_000;

    /** The points are none, or one for each of the membership's ids. */
    List<ClusterAssignments> assignments(int index, Clustering clustering, Membership membership, double[][] points) {
        SolveOptions options = WireOptions.toMessage(clustering.options());
        options.setThreads(clustering.options().threads());
        Parts<ClusterAssignments> parts = new Parts<>(
                room(services.topics().assignments(), ""),
                part -> new ClusterAssignments(
                        stream,
                        request,
                        index,
                        part,
                        0,
                        result.version(),
                        result.lambda(),
                        result.status(),
                        clustering.objective(),
                        clustering.dualObjective(),
                        result.gap(),
                        options,
                        clustering.warnings(),
                        new ArrayList<>(),
                        new ArrayList<>(),
                        new ArrayList<>(),
                        new ArrayList<>()));
        int[] sizes = clustering.sizes();
        double[][] centroids = clustering.centroids();
        for (int cluster = 0; cluster < sizes.length; cluster++) {
            List<Double> centroid = Arrays.stream(centroids[cluster]).boxed().toList();
            parts.withRoom(3 * NUMBER_BYTES + 8 * centroid.size())
                    .getClusters()
                    .add(new Cluster(membership.clusterIds()[cluster], sizes[cluster], centroid));
        }
        Membership.Changes all = membership.all();
        for (int row = 0; row < all.size(); row++) {
            int values = points.length == 0 ? 0 : NUMBER_BYTES + 8 * points[row].length;
            ClusterAssignments part = parts.withRoom(bytes(all.ids().get(row)) + values);
            if (values > 0) {
                part.getPointValues().add(Arrays.stream(points[row]).boxed().toList());
            }
            part.getPointIds().add(all.ids().get(row));
            part.getPointClusters().add(all.clusters()[row]);
        }
        parts.all.forEach(part -> part.setParts(parts.all.size()));
        return parts.all;
    }

    SievingMetrics metrics(int index, Clustering clustering) {
        Metrics metrics = clustering.metrics();
        return new SievingMetrics(
                stream,
                request,
                index,
                result.version(),
                result.lambda(),
                result.status(),
                clustering.objective(),
                result.gap(),
                metrics.warmStart(),
                metrics.nodes(),
                metrics.edges(),
                metrics.rounds().get(0).fusedEdges(),
                metrics.rounds().stream()
                        .limit(MOST_ROUNDS)
                        .map(round -> new SieveRound(round.nodes(), round.edges(), round.violations()))
                        .toList(),
                metrics.iterations(),
                metrics.newtonSteps(),
                metrics.cgSteps(),
                metrics.recoveryPasses(),
                metrics.seconds(),
                metrics.graphSeconds(),
                metrics.startSeconds(),
                metrics.reducedSeconds(),
                metrics.recoverySeconds());
    }

    List<Outgoing> update(
            long sequence,
            List<Succession.Event> events,
            Membership.Changes changes,
            boolean snapshot,
            @Nullable String snapshotFor) {
        return encoded(updateParts(sequence, events, changes, snapshot, snapshotFor, point -> 0));
    }

    /** Each part has the details of its points, and one more part has the given headers and nothing else. */
    List<Outgoing> detailedUpdate(
            long sequence,
            List<Succession.Event> events,
            Membership.Changes changes,
            Details details,
            Map<String, byte[]> last) {
        Parts<ClusterUpdate> parts = updateParts(
                sequence,
                events,
                changes,
                sequence == 1,
                null,
                point -> DETAIL_BYTES
                        + 6
                                * Objects.requireNonNullElse(details.names().get(point), "")
                                        .length());
        parts.begin();
        List<Outgoing> plain = encoded(parts);
        List<Outgoing> messages = new ArrayList<>();
        for (int part = 0, from = 0; part < plain.size() - 1; part++) {
            int to = from + parts.all.get(part).getPointIds().size();
            Details own = new Details(
                    details.names().subList(from, to), details.confidence().subList(from, to));
            messages.add(plain.get(part).with(Map.of(Details.HEADER, HeadersJson.write(own))));
            from = to;
        }
        messages.add(plain.get(plain.size() - 1).with(last));
        return messages;
    }

    private Parts<ClusterUpdate> updateParts(
            long sequence,
            List<Succession.Event> events,
            Membership.Changes changes,
            boolean snapshot,
            @Nullable String snapshotFor,
            IntUnaryOperator moreBytes) {
        Parts<ClusterUpdate> parts = new Parts<>(
                room(services.topics().updates(), String.valueOf(snapshotFor)),
                part -> new ClusterUpdate(
                        stream,
                        request,
                        sequence,
                        snapshot,
                        snapshotFor,
                        part,
                        0,
                        result.version(),
                        result.lambda(),
                        result.status(),
                        result.gap(),
                        new ArrayList<>(),
                        new ArrayList<>(),
                        new ArrayList<>(),
                        new ArrayList<>()));
        for (Succession.Event event : events) {
            parts.withRoom(3 * NUMBER_BYTES)
                    .getEvents()
                    .add(new ClusterEvent(
                            EventKind.valueOf(event.kind().name()),
                            event.cluster(),
                            event.other() < 0 ? null : event.other()));
        }
        for (int i = 0; i < changes.ids().size(); i++) {
            ClusterUpdate part = parts.withRoom(bytes(changes.ids().get(i)) + moreBytes.applyAsInt(i));
            part.getPointIds().add(changes.ids().get(i));
            part.getPointClusters().add(changes.clusters()[i]);
        }
        changes.removedIds()
                .forEach(id -> parts.withRoom(bytes(id)).getRemovedIds().add(id));
        return parts;
    }

    private List<Outgoing> encoded(Parts<ClusterUpdate> parts) {
        parts.all.forEach(part -> part.setParts(parts.all.size()));
        return parts.all.stream()
                .map(part -> services.encode(services.topics().updates(), part))
                .toList();
    }

    /** What a part has left beside the ids that each one repeats. The stream's is its key too. */
    private int room(String topic, String otherId) {
        return Math.max(
                LEAST_PART_BYTES,
                services.limits().cut(topic, PART_BYTES) - 2 * bytes(stream) - bytes(request) - bytes(otherId));
    }

    /** The most that an id and a number beside it can take. */
    private static int bytes(String id) {
        return 3 * id.length() + 4 + NUMBER_BYTES;
    }

    private static final class Parts<T> {
        private final List<T> all = new ArrayList<>();
        private final IntFunction<T> empty;
        private final int room;
        private int used;

        Parts(int room, IntFunction<T> empty) {
            this.room = room;
            this.empty = empty;
            all.add(empty.apply(0));
        }

        void begin() {
            all.add(empty.apply(all.size()));
            used = 0;
        }

        T withRoom(int bytes) {
            if (used > 0 && used + bytes > room) {
                begin();
            }
            used += bytes;
            return all.get(all.size() - 1);
        }
    }
}
