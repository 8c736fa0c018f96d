package dev.sluice.core.graph;

import dev.sluice.core.compute.Parallel;
import java.util.Arrays;

/** Nodes divided into non-empty groups numbered from 0. The arrays are shared, and read-only. */
public final class Partition {
    private final int[] labels;
    private final int[] start;
    private final int[] members;
    private final int[] ranks;

    public Partition(int[] labels, int count) {
        this.labels = labels;
        start = new int[count + 1];
        ranks = new int[labels.length];
        for (int i = 0; i < labels.length; i++) {
            ranks[i] = start[labels[i] + 1]++;
        }
        for (int group = 0; group < count; group++) {
            start[group + 1] += start[group];
        }
        members = new int[labels.length];
        for (int i = 0; i < labels.length; i++) {
            members[start[labels[i]] + ranks[i]] = i;
        }
    }

    public static Partition singletons(int size) {
        return new DisjointSets(size).toPartition();
    }

    public static Partition whole(int size) {
        return new Partition(new int[size], 1);
    }

    /** Groups equal keys, each below {@code bound}, numbering the groups by first appearance. */
    public static Partition ofKeys(int[] keys, int bound) {
        int[] groupOfKey = new int[bound];
        Arrays.fill(groupOfKey, -1);
        int[] labels = new int[keys.length];
        int count = 0;
        for (int i = 0; i < keys.length; i++) {
            if (groupOfKey[keys[i]] < 0) {
                groupOfKey[keys[i]] = count++;
            }
            labels[i] = groupOfKey[keys[i]];
        }
        return new Partition(labels, count);
    }

    /** The groups of these sizes, from the largest to the smallest, and among equals by their number. */
    public static int[] largestFirst(int[] sizes) {
        long[] keys = new long[sizes.length];
        Arrays.setAll(keys, group -> (long) -sizes[group] << 32 | group);
        Arrays.sort(keys);
        return Arrays.stream(keys).mapToInt(key -> (int) key).toArray();
    }

    /** The coarser partition that {@code ofGroups}, a partition of these groups, induces on the nodes. */
    public Partition merge(Partition ofGroups) {
        int[] merged = new int[labels.length];
        for (int i = 0; i < merged.length; i++) {
            merged[i] = ofGroups.labels[labels[i]];
        }
        return new Partition(merged, ofGroups.count());
    }

    /** The coarsest partition that is finer than both. */
    public Partition intersect(Partition other) {
        int[] keys = new int[labels.length];
        int[] firstSeen = new int[other.count()];
        Arrays.fill(firstSeen, -1);
        for (int node : members) {
            int seen = firstSeen[other.labels[node]];
            keys[node] = seen >= 0 && labels[seen] == labels[node] ? seen : node;
            firstSeen[other.labels[node]] = keys[node];
        }
        return ofKeys(keys, keys.length);
    }

    public int count() {
        return start.length - 1;
    }

    /** Each node's group. */
    public int[] labels() {
        return labels;
    }

    /** Each node's position within its group. */
    public int[] ranks() {
        return ranks;
    }

    /** All nodes, group by group and ascending within a group. */
    public int[] members() {
        return members;
    }

    /** Where a group begins in {@link #members()}. */
    public int start(int group) {
        return start[group];
    }

    public int size(int group) {
        return start[group + 1] - start[group];
    }

    /** Runs the body over ranges of groups, each range holding about {@code grain} nodes. */
    public void forRanges(Parallel parallel, int grain, Parallel.Range body) {
        parallel.ranges(labels.length, grain, (from, to) -> body.run(firstGroupFrom(from), firstGroupFrom(to)));
    }

    private int firstGroupFrom(int position) {
        int found = Arrays.binarySearch(start, position);
        return found >= 0 ? found : -found - 1;
    }
}
