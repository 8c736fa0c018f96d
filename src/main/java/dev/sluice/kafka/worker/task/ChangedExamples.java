package dev.sluice.kafka.worker.task;

import dev.sluice.core.graph.Matrix;
import dev.sluice.data.describe.Typical;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Succession;
import dev.sluice.wire.Examples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The typical points of the clusters that an update has changed, as many as fit in a header. */
final class ChangedExamples {
    private static final int SAMPLE = 100;
    private static final int MOST_BYTES = 90_000;
    /** JSON may escape a character. */
    private static final int CHARACTER_BYTES = 6;

    private ChangedExamples() {}

    static Examples of(Matrix points, Membership before, Succession update) {
        Membership now = update.membership();
        Set<@Nullable Long> changed =
                new HashSet<>(before.clustersOf(update.changes().ids()));
        changed.addAll(before.clustersOf(update.changes().removedIds()));
        Arrays.stream(update.changes().clusters()).forEach(changed::add);
        // A sample by the ids' hashes hardly changes from one update to the next, and so neither do the examples.
        Comparator<Integer> byHash =
                Comparator.comparingInt(row -> now.ids().get(row).hashCode() * 0x9E3779B9);
        List<@Nullable PriorityQueue<Integer>> samples = new ArrayList<>();
        Arrays.stream(now.clusterIds())
                .forEach(id -> samples.add(changed.contains(id) ? new PriorityQueue<>(byHash) : null));
        int[] labels = now.labels().labels();
        for (int row = 0; row < labels.length; row++) {
            PriorityQueue<Integer> sample = labels[row] < 0 ? null : samples.get(labels[row]);
            if (sample != null && (sample.size() < SAMPLE || byHash.compare(row, sample.element()) > 0)) {
                sample.add(row);
                if (sample.size() > SAMPLE) {
                    sample.remove();
                }
            }
        }
        Map<Long, List<String>> examples = new LinkedHashMap<>();
        int bytes = 0;
        for (int label = 0; label < samples.size(); label++) {
            PriorityQueue<Integer> sample = samples.get(label);
            if (sample != null && bytes < MOST_BYTES) {
                List<String> ids = Arrays.stream(
                                Typical.of(sample.stream().mapToInt(row -> row).toArray(), points::row))
                        .mapToObj(now.ids()::get)
                        .toList();
                bytes += 20
                        + ids.stream()
                                .mapToInt(id -> 3 + CHARACTER_BYTES * id.length())
                                .sum();
                if (bytes < MOST_BYTES) {
                    examples.put(now.clusterIds()[label], ids);
                }
            }
        }
        return new Examples(examples);
    }
}
