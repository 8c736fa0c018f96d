package dev.sluice.groups.track;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Matching;
import dev.sluice.core.graph.Partition;
import dev.sluice.groups.select.Grouping;
import dev.sluice.groups.select.Rule;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The groups after a review.
 *
 * @param groupOfNode −1 for none, and −2 for a new node that the review does not decide on
 * @param heirOfKey for each followed group the one that goes on as it, or −1 if it ends
 * @param settled for each group, its size when it was last open to change
 * @param unfinished whether steps are waiting for the next review
 */
@SuppressWarnings("ArrayRecordComponent")
public record Regrouping(int[] groupOfNode, int count, int[] heirOfKey, int[] settled, boolean unfinished) {
    /** Groups whose number is given change all together or not at all: by this share of the merit, or by far more if the data has not grown. */
    private static final double MARGIN = 0.05;

    private static final double STEADY_MARGIN = 0.25;

    /** The review's own groups. */
    public static Regrouping fresh(Grouping found) {
        return of(found.groupOfNode(), new int[found.cores().length], 0);
    }

    /** The followed groups as they are. */
    public static Regrouping held(Followed followed) {
        return of(followed.groupOfNode(), followed.settled(), followed.bound());
    }

    /** The splits and merges that changes in the data call for. A count of 0 is any. */
    public static Regrouping reviewed(
            Followed followed, Grouping found, List<Partition> finer, Rule rule, int count, Parallel parallel) {
        Regrouping held = held(followed);
        if (held.count == 0) {
            return fresh(found);
        }
        if (count == 0) {
            return new Steps(followed, found, rule, parallel).taken(finer);
        }
        Regrouping replaced = replaced(followed, found);
        double merit = rule.merit(held.groupOfNode, held.count, parallel);
        double other = rule.merit(replaced.groupOfNode, replaced.count, parallel);
        boolean grown = Chance.hasGrown(Arrays.stream(held.settled).sum(), held.groupOfNode.length);
        boolean outdone = other > merit + Math.max(Math.abs(merit), Math.abs(other)) * (grown ? MARGIN : STEADY_MARGIN);
        return outdone || held.count < count || held.count > replaced.count ? replaced : held;
    }

    /** The review's groups, but that followed ones of different names stay apart where it joins them. */
    public static Regrouping replaced(Followed followed, Grouping found) {
        int count = found.cores().length;
        int[] groups = found.groupOfNode().clone();
        Matching pairs = Steps.matching(followed, found);
        int[] names = new int[count];
        Arrays.fill(names, -1);
        Map<List<Integer>, Integer> apart = new HashMap<>();
        int[] keptAs = new int[followed.bound()];
        Arrays.fill(keptAs, -1);
        IntStream.range(0, keptAs.length)
                .filter(key -> followed.names()[key] >= 0)
                .mapToObj(pairs::mainTarget)
                .flatMap(Optional::stream)
                .sorted(Comparator.comparingInt(overlap -> -overlap.points()))
                .forEachOrdered(overlap -> {
                    int name = followed.names()[overlap.before()];
                    if (Followed.clash(name, names[overlap.after()])) {
                        keptAs[overlap.before()] =
                                apart.computeIfAbsent(List.of(overlap.after(), name), unused -> count + apart.size());
                    } else {
                        names[overlap.after()] = name;
                    }
                });
        Arrays.setAll(groups, node -> {
            int key = followed.groupOfNode()[node];
            return key >= 0 && keptAs[key] >= 0 ? keptAs[key] : groups[node];
        });
        Regrouping next = of(groups, new int[count + apart.size()], 0);
        int[] none = new int[followed.bound()];
        Arrays.fill(none, -1);
        return new Regrouping(next.groupOfNode, next.count, none, next.settled, false);
    }

    /** Numbers the keys that are in use from 0. Those below the bound are the followed ones. A group that has no settled size gets its own. */
    static Regrouping of(int[] keys, int[] settled, int followedBound) {
        int[] sizes = Steps.sizes(keys, settled.length);
        int[] used =
                IntStream.range(0, sizes.length).filter(key -> sizes[key] > 0).toArray();
        int[] next = new int[sizes.length];
        Arrays.fill(next, -1);
        IntStream.range(0, used.length).forEach(group -> next[used[group]] = group);
        return new Regrouping(
                Arrays.stream(keys).map(key -> key < 0 ? key : next[key]).toArray(),
                used.length,
                Arrays.copyOf(next, followedBound),
                Arrays.stream(used)
                        .map(key -> settled[key] > 0 ? settled[key] : sizes[key])
                        .toArray(),
                false);
    }

    Regrouping withStepsWaiting() {
        return new Regrouping(groupOfNode, count, heirOfKey, settled, true);
    }
}
