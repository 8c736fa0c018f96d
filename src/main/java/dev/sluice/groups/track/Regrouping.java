package dev.sluice.groups.track;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Matching;
import dev.sluice.core.graph.Partition;
import dev.sluice.groups.select.Grouping;
import dev.sluice.groups.select.Rule;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What a review changes. The groups that are followed are paired with those of the review by their overlaps. One of
 * the review that is left over splits off, and a followed one that is left over merges away, each if that alone is clearly better.
 * All change if the whole review is.
 *
 * @param groupOfNode −1 for none, and −2 for a new node that the review does not decide on
 * @param heirOfKey for each followed group the one that goes on as it, or −1 if the review replaces it
 */
@SuppressWarnings("ArrayRecordComponent")
public record Regrouping(int[] groupOfNode, int count, int[] heirOfKey) {
    /** By this share of the merit a whole review must be better. */
    private static final double WHOLE_MARGIN = 0.05;

    /** What a split or a merge must gain, for the share of the points that it moves. Halving a group cleanly gains about 1. */
    private static final double STEP_MARGIN = 0.7;

    /** A review that is only there to rebuild the state replaces groups that are this much worse: those of another rule. */
    private static final double HELD_MARGIN = 0.25;

    private static final int MOST_STEPS = 100;

    /** What is asked of a review. */
    public enum Licence {
        /** The data has hardly changed, so the groups stay. */
        HOLD,
        /** Their number is given, so they change all together or not at all. */
        WHOLE,
        ANY
    }

    /** The review's groups, whatever was followed. */
    public static Regrouping fresh(Grouping found, int followedKeys) {
        int[] heirs = new int[followedKeys];
        Arrays.fill(heirs, -1);
        return new Regrouping(found.groupOfNode(), found.cores().length, heirs);
    }

    /** The followed groups have keys below the bound, some of which may be unused. */
    public static Regrouping of(
            int[] followed, int bound, Grouping found, Rule rule, Licence licence, Parallel parallel) {
        int[] fresh = found.groupOfNode();
        int count = found.cores().length;
        Regrouping kept = dense(followed, bound, bound);
        if (kept.count == 0
                || 2L
                                * Arrays.stream(followed)
                                        .filter(key -> key == Groups.UNKNOWN)
                                        .count()
                        > followed.length) {
            return fresh(found, bound);
        }
        double merit = rule.merit(kept.groupOfNode, kept.count, parallel);
        double freshMerit = rule.merit(fresh, count, parallel);
        double scale = Math.max(Math.abs(merit), Math.abs(freshMerit));
        int[] mixed = followed.clone();
        if (licence == Licence.ANY) {
            Matching.Tally tally = new Matching.Tally(bound);
            int[] sizes = new int[bound + count];
            IntStream.range(0, fresh.length).forEach(node -> tally.add(followed[node], fresh[node], 1));
            Arrays.stream(followed).filter(key -> key >= 0).forEach(key -> sizes[key]++);
            Arrays.stream(fresh).filter(group -> group >= 0).forEach(group -> sizes[bound + group]++);
            Matching pairs = tally.match(count, key -> key);
            int[] leftOver = Arrays.stream(Partition.largestFirst(sizes))
                    .filter(key -> sizes[key] > 0 && (key < bound ? pairs.heir(key) : pairs.ancestor(key - bound)) < 0)
                    .limit(MOST_STEPS)
                    .toArray();
            for (int key : leftOver) {
                int[] trial = adopting(key, mixed, fresh, bound, pairs);
                Regrouping dense = dense(trial, bound + count, bound);
                double better = rule.merit(dense.groupOfNode, dense.count, parallel);
                if (better > merit + STEP_MARGIN * sizes[key] / followed.length) {
                    merit = better;
                    mixed = trial;
                }
            }
        }
        boolean outdone = freshMerit > merit + scale * (licence == Licence.HOLD ? HELD_MARGIN : WHOLE_MARGIN);
        return outdone ? fresh(found, bound) : dense(mixed, bound + count, bound);
    }

    /** A fresh group, whose key is above the bound, takes its nodes. A followed one gives each to the partner of its fresh group. */
    private static int[] adopting(int key, int[] groups, int[] fresh, int bound, Matching pairs) {
        int[] next = groups.clone();
        for (int node = 0; node < next.length; node++) {
            if (fresh[node] >= 0 && bound + fresh[node] == key) {
                next[node] = key;
            } else if (groups[node] == key) {
                next[node] = fresh[node] >= 0 && pairs.ancestor(fresh[node]) >= 0
                        ? pairs.ancestor(fresh[node])
                        : Groups.UNKNOWN;
            }
        }
        return next;
    }

    /** Numbers the keys that are in use from 0. Those below the last bound are the followed ones. */
    private static Regrouping dense(int[] keys, int bound, int followedBound) {
        int[] next = new int[bound];
        Arrays.fill(next, -1);
        int count = 0;
        for (int key : keys) {
            if (key >= 0 && next[key] < 0) {
                next[key] = count++;
            }
        }
        return new Regrouping(
                Arrays.stream(keys).map(key -> key < 0 ? key : next[key]).toArray(),
                count,
                Arrays.copyOf(next, followedBound));
    }
}
