package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Snapshot;
import dev.sluice.kafka.dataset.Succession;
import dev.sluice.kafka.subjects.Census;
import dev.sluice.kafka.subjects.Centres;
import dev.sluice.wire.Examples;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What a solver thread works out about a standing request's result, for the names and for the update's headers.
 *
 * @param changed the points that differ from the last result's
 * @param told the points for the update, with a confidence for each if details were asked for
 */
record Listing(
        List<Census.Listed> changed,
        Centres centres,
        Membership.Changes told,
        List<Double> confidence,
        Examples examples) {
    private static final int MOST_EXAMPLE_BYTES = 90_000;
    /** JSON may escape a character. */
    private static final int CHARACTER_BYTES = 6;

    static Listing of(SolveStep step, Census census, Succession result) {
        Snapshot snapshot = step.data().snapshot();
        List<Long> touched = new ArrayList<>(census.clustersOf(result.changes().removedIds()));
        List<Census.Listed> changed = census.advance(
                snapshot,
                step.before().membership(),
                step.before().version(),
                result,
                step.data().columns().space());
        Centres centres = census.centres();
        boolean whole = step.index() == 0;
        if (whole || !census.wasInStep()) {
            touched.addAll(centres.byCluster().keySet());
        }
        changed.forEach(point -> Stream.of(point.before(), (Long) point.cluster())
                .filter(Objects::nonNull)
                .forEach(touched::add));
        Examples examples = examples(census, step.request().getWithExamples() ? new TreeSet<>(touched) : Set.of());
        Membership.Changes told = whole ? result.membership().all() : result.changes();
        if (!step.request().getWithDetails()) {
            return new Listing(changed, centres, told, List.of(), examples);
        }
        List<Batch.Item> items = whole
                ? snapshot.since(0)
                : changed.stream().map(Census.Listed::item).toList();
        Membership.Changes listed = whole
                ? told
                : new Membership.Changes(
                        items.stream().map(Batch.Item::id).toList(),
                        changed.stream().mapToLong(Census.Listed::cluster).toArray(),
                        told.removedIds());
        List<Double> confidence =
                centres.confidence(items.size(), at -> items.get(at).point(), at -> listed.clusters()[at]);
        return new Listing(changed, centres, listed, confidence, examples);
    }

    /** As many as fit in a header. */
    private static Examples examples(Census census, Set<Long> clusters) {
        Map<Long, List<String>> examples = new LinkedHashMap<>();
        int bytes = 0;
        for (long cluster : clusters) {
            List<String> ids = census.examples(cluster);
            bytes += 20
                    + ids.stream()
                            .mapToInt(id -> 3 + CHARACTER_BYTES * id.length())
                            .sum();
            if (bytes >= MOST_EXAMPLE_BYTES) {
                break;
            }
            if (!ids.isEmpty()) {
                examples.put(cluster, ids);
            }
        }
        return new Examples(examples);
    }
}
