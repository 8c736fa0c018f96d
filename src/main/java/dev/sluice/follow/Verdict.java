package dev.sluice.follow;

import dev.sluice.compute.Parallel;
import dev.sluice.find.Grouping;
import dev.sluice.find.Rule;
import dev.sluice.graph.DisjointSets;
import dev.sluice.graph.Partition;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * What a fresh look at the path changes. The groups that are followed and those of the look fall into families by their overlaps.
 * A family with a split or a merge takes the look's groups if that is clearly better, and all do if the whole look is.
 *
 * @param groupOfNode −1 for none, and −2 for a new node that the look does not decide on
 * @param heirOfKey for each followed group the one that goes on as it, or −1 if the look replaces it
 */
@SuppressWarnings("ArrayRecordComponent")
public record Verdict(int[] groupOfNode, int count, int[] heirOfKey) {
    /** By this share of the merit a whole look must be better; and a family's, by this share of its own part of the merit. */
    private static final double WHOLE_MARGIN = 0.02;

    private static final double FAMILY_MARGIN = 0.1;
    /** A look that is only there to rebuild the state replaces groups that are this much worse: those of another rule. */
    private static final double HELD_MARGIN = 0.25;
    /** Two groups are kin if they share so much of the smaller one. */
    private static final double KIN = 0.4;

    private static final int MOST_FAMILIES = 40;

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
            for (Family family : Family.all(followed, bound, fresh, count).stream()
                    .limit(MOST_FAMILIES)
                    .toList()) {
                int[] trial = family.adopted(mixed);
                Verdict dense = dense(trial, bound + count, bound);
                double better = rule.merit(dense.groupOfNode, dense.count, parallel);
                if (better > merit + FAMILY_MARGIN * scale * family.size / followed.length) {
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

    /**
     * Followed groups and fresh ones that are kin. A fresh group's key is its number above the followed ones.
     */
    @SuppressWarnings("ArrayRecordComponent")
    private record Family(BitSet keys, int size, int[] fresh, int bound) {
        /** Those with a split or a merge, largest first. */
        static List<Family> all(int[] followed, int bound, int[] fresh, int count) {
            Map<Long, Integer> overlaps = new TreeMap<>();
            int[] sizes = new int[bound + count];
            for (int node = 0; node < fresh.length; node++) {
                if (fresh[node] >= 0) {
                    sizes[bound + fresh[node]]++;
                }
                if (followed[node] >= 0) {
                    sizes[followed[node]]++;
                }
                if (fresh[node] >= 0 && followed[node] >= 0) {
                    overlaps.merge((long) followed[node] << 32 | (bound + fresh[node]), 1, Integer::sum);
                }
            }
            DisjointSets sets = new DisjointSets(sizes.length);
            overlaps.forEach((pair, shared) -> {
                int old = (int) (pair >> 32);
                int now = pair.intValue();
                if (shared >= KIN * Math.min(sizes[old], sizes[now])) {
                    sets.union(old, now);
                }
            });
            Partition families = sets.toPartition();
            return IntStream.range(0, families.count())
                    .mapToObj(family -> {
                        BitSet keys = new BitSet();
                        Arrays.stream(families.members(), families.start(family), families.start(family + 1))
                                .filter(key -> sizes[key] > 0)
                                .forEach(keys::set);
                        return new Family(
                                keys, keys.stream().map(key -> sizes[key]).sum() / 2, fresh, bound);
                    })
                    .filter(family -> family.keys.cardinality() > 2
                            || (family.keys.cardinality() == 1 && family.keys.nextSetBit(0) >= bound))
                    .sorted(Comparator.comparingInt(family -> -family.size))
                    .toList();
        }

        /** A node of the family that the look puts outside it is left to its neighbours. */
        int[] adopted(int[] groups) {
            int[] next = groups.clone();
            for (int node = 0; node < next.length; node++) {
                boolean comes = fresh[node] >= 0 && keys.get(bound + fresh[node]);
                if (groups[node] >= 0 ? keys.get(groups[node]) : comes) {
                    next[node] = comes ? bound + fresh[node] : Groups.UNKNOWN;
                }
            }
            return next;
        }
    }
}
