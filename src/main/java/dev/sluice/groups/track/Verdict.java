package dev.sluice.groups.track;

import dev.sluice.core.compute.Parallel;
import dev.sluice.groups.select.Grouping;
import dev.sluice.groups.select.Rule;
import java.util.Arrays;

/**
 * What a fresh look at the path changes. The groups that are followed are paired with those of the look by their overlaps. One of
 * the look that is left over splits off, and a followed one that is left over merges away, each if that alone is clearly better.
 * All change if the whole look is.
 *
 * @param groupOfNode −1 for none, and −2 for a new node that the look does not decide on
 * @param heirOfKey for each followed group the one that goes on as it, or −1 if the look replaces it
 */
@SuppressWarnings("ArrayRecordComponent")
public record Verdict(int[] groupOfNode, int count, int[] heirOfKey) {
    /** By this share of the merit a whole look must be better. */
    private static final double WHOLE_MARGIN = 0.05;

    /** What a split or a merge must gain, for the share of the points that it moves. Halving a group cleanly gains about 1. */
    private static final double STEP_MARGIN = 0.7;

    /** A look that is only there to rebuild the state replaces groups that are this much worse: those of another rule. */
    private static final double HELD_MARGIN = 0.25;

    private static final int MOST_STEPS = 100;

    /** What is asked of a look. */
    public enum Licence {
        /** The data has hardly changed, so the groups stay. */
        HOLD,
        /** Their number is given, so they change all together or not at all. */
        WHOLE,
        ANY
    }

    /** The look's groups, whatever was followed. */
    public static Verdict fresh(int[] groupOfNode, int count, int followedKeys) {
        int[] heirs = new int[followedKeys];
        Arrays.fill(heirs, -1);
        return new Verdict(groupOfNode, count, heirs);
    }

    /** The followed groups have keys below the bound, some of which may be unused. */
    public static Verdict of(int[] followed, int bound, Grouping look, Rule rule, Licence licence, Parallel parallel) {
        int[] fresh = look.groupOfNode();
        int count = look.cores().length;
        Verdict kept = dense(followed, bound, bound);
        if (kept.count == 0
                || 2L
                                * Arrays.stream(followed)
                                        .filter(key -> key == Groups.UNKNOWN)
                                        .count()
                        > followed.length) {
            return fresh(fresh, count, bound);
        }
        double merit = rule.merit(kept.groupOfNode, kept.count, parallel);
        double freshMerit = rule.merit(fresh, count, parallel);
        double scale = Math.max(Math.abs(merit), Math.abs(freshMerit));
        int[] mixed = followed.clone();
        if (licence == Licence.ANY) {
            Pairs pairs = new Pairs(followed, bound, fresh, count);
            for (int key : pairs.leftOver(MOST_STEPS)) {
                int[] trial = pairs.adopting(key, mixed);
                Verdict dense = dense(trial, bound + count, bound);
                double better = rule.merit(dense.groupOfNode, dense.count, parallel);
                if (better > merit + STEP_MARGIN * pairs.size(key) / followed.length) {
                    merit = better;
                    mixed = trial;
                }
            }
        }
        boolean outdone = freshMerit > merit + scale * (licence == Licence.HOLD ? HELD_MARGIN : WHOLE_MARGIN);
        return outdone ? fresh(fresh, count, bound) : dense(mixed, bound + count, bound);
    }

    /** Numbers the keys that are in use from 0. Those below the last bound are the followed ones. */
    private static Verdict dense(int[] keys, int bound, int followedBound) {
        int[] next = new int[bound];
        Arrays.fill(next, -1);
        int count = 0;
        for (int key : keys) {
            if (key >= 0 && next[key] < 0) {
                next[key] = count++;
            }
        }
        return new Verdict(
                Arrays.stream(keys).map(key -> key < 0 ? key : next[key]).toArray(),
                count,
                Arrays.copyOf(next, followedBound));
    }
}
