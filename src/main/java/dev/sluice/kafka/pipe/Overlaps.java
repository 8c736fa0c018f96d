package dev.sluice.kafka.pipe;

import dev.sluice.core.graph.Matching;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.EventKind;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The events that lead from the tables to a whole result, where the workers cannot tell them: after a gap, or for a new request. */
final class Overlaps {
    private Overlaps() {}

    static List<ClusterEvent> events(Ledger ledger, List<Update.Placed> result) {
        long[] before = ledger.clusters.all().keySet().stream()
                .mapToLong(Long::parseLong)
                .sorted()
                .toArray();
        long[] after = result.stream()
                .mapToLong(Update.Placed::cluster)
                .filter(id -> id >= 0)
                .distinct()
                .sorted()
                .toArray();
        int[] sizes = new int[after.length];
        Matching.Tally tally = new Matching.Tally(before.length);
        for (Update.Placed point : result) {
            Ledger.Member member = ledger.members.get(point.id());
            int now = Arrays.binarySearch(after, point.cluster());
            tally.add(member == null ? -1 : Arrays.binarySearch(before, member.cluster()), now, 1);
            if (now >= 0) {
                sizes[now]++;
            }
        }
        Matching matching = tally.match(after.length, index -> index);
        Stream<ClusterEvent> begun = IntStream.range(0, after.length)
                .filter(at -> Arrays.binarySearch(before, after[at]) < 0)
                .mapToObj(at -> matching.mainSource(at)
                        .filter(source -> 2 * source.points() >= sizes[at])
                        .map(source -> new ClusterEvent(EventKind.SPLIT, after[at], before[source.before()]))
                        .orElseGet(() -> new ClusterEvent(EventKind.BORN, after[at], null)));
        Stream<ClusterEvent> retired = IntStream.range(0, before.length)
                .filter(at -> Arrays.binarySearch(after, before[at]) < 0)
                .mapToObj(at -> matching.mainTarget(at)
                        .map(target -> new ClusterEvent(EventKind.MERGED, before[at], after[target.after()]))
                        .orElseGet(() -> new ClusterEvent(EventKind.GONE, before[at], null)));
        return Stream.concat(begun, retired).toList();
    }
}
