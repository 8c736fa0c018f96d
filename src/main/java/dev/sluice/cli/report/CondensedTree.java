package dev.sluice.cli.report;

import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Partition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** How an answer's clusters join as λ grows. Each goes where most of its points go, so strays never show. */
final class CondensedTree {
    private CondensedTree() {}

    /** A leaf has its cluster, and a branch its λ and children. What never joins on the path hangs from a root without a λ. */
    static Map<String, Object> of(Frame answer, List<Frame> path) {
        int count = answer.summary().sizes().length;
        Partition members = new Partition(
                Arrays.stream(answer.labels())
                        .map(label -> label < 0 ? count : label)
                        .toArray(),
                count + 1);
        DisjointSets joined = new DisjointSets(count);
        Map<Integer, Map<String, Object>> trees = new TreeMap<>();
        IntStream.range(0, count).forEach(cluster -> trees.put(cluster, Map.of("cluster", cluster)));
        for (Frame level : path) {
            if (level.summary().lambda() <= answer.summary().lambda()) {
                continue;
            }
            Map<Integer, Integer> firstIn = new HashMap<>();
            for (int cluster = 0; cluster < count; cluster++) {
                int home = majority(members, cluster, level.labels());
                Integer other = home < 0 ? null : firstIn.putIfAbsent(home, cluster);
                if (other != null) {
                    joined.union(other, cluster);
                }
            }
            Map<Integer, List<Map<String, Object>>> children = new TreeMap<>();
            trees.forEach((cluster, tree) -> children.computeIfAbsent(joined.find(cluster), unused -> new ArrayList<>())
                    .add(tree));
            trees.clear();
            children.forEach((root, parts) -> trees.put(
                    root,
                    parts.size() == 1
                            ? parts.get(0)
                            : Map.of("lambda", level.summary().lambda(), "children", parts)));
        }
        return trees.size() == 1 ? trees.values().iterator().next() : Map.of("children", List.copyOf(trees.values()));
    }

    /** The label that more than half of the cluster's points have, or −1. */
    private static int majority(Partition members, int cluster, int[] labels) {
        int[] own = Arrays.stream(members.members(), members.start(cluster), members.start(cluster + 1))
                .map(row -> labels[row])
                .sorted()
                .toArray();
        int median = own.length == 0 ? -1 : own[own.length / 2];
        return 2 * Arrays.stream(own).filter(label -> label == median).count() > own.length ? median : -1;
    }
}
