package dev.sluice.groups.track;

import dev.sluice.core.graph.Partition;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;

/** Followed groups paired with fresh ones, the largest overlap first. A fresh group's key is its number above the followed keys. */
final class Pairs {
    private final int[] fresh;
    private final int bound;
    private final int[] sizes;

    /** By key, or −1. */
    private final int[] partner;

    Pairs(int[] followed, int bound, int[] fresh, int count) {
        this.fresh = fresh;
        this.bound = bound;
        sizes = new int[bound + count];
        partner = new int[sizes.length];
        Arrays.fill(partner, -1);
        Map<Long, Integer> overlaps = new TreeMap<>();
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
        overlaps.entrySet().stream()
                .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                .forEachOrdered(overlap ->
                        pair((int) (overlap.getKey() >> 32), overlap.getKey().intValue()));
    }

    int size(int key) {
        return sizes[key];
    }

    /** The largest groups that have no partner. */
    int[] leftOver(int most) {
        return Arrays.stream(Partition.largestFirst(sizes))
                .filter(key -> sizes[key] > 0 && partner[key] < 0)
                .limit(most)
                .toArray();
    }

    /**
     * The groups once the look has its way with one that is left over. A fresh one takes its nodes. A followed one gives each node to
     * the partner of its fresh group, or else leaves it to its neighbours.
     */
    int[] adopting(int key, int[] groups) {
        int[] next = groups.clone();
        for (int node = 0; node < next.length; node++) {
            int now = fresh[node] < 0 ? -1 : bound + fresh[node];
            if (now == key) {
                next[node] = key;
            } else if (groups[node] == key) {
                next[node] = now >= 0 && partner[now] >= 0 ? partner[now] : Groups.UNKNOWN;
            }
        }
        return next;
    }

    private void pair(int old, int now) {
        if (partner[old] < 0 && partner[now] < 0) {
            partner[old] = now;
            partner[now] = old;
        }
    }
}
