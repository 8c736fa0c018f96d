package dev.sluice.groups.track;

import dev.sluice.core.compute.IntList;
import dev.sluice.solve.incremental.LiveSieve;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Which group each node of a live solution is in, and how the groups lie in its clusters. A group's key is never given to another. */
final class Groups {
    static final int NOISE = -1;
    static final int UNKNOWN = -2;

    /** The nodes whose group has changed, for whoever empties it. */
    final IntList changed = new IntList();

    private final LiveSieve sieve;
    private final IntUnaryOperator sizeOfNode;
    private final int[] group;
    /** By node, the cluster and the size under which it is counted. */
    private final int[] cluster;

    private final int[] counted;
    private final Map<Share, Integer> shares = new HashMap<>();
    private int[] sizes;

    /** The nodes of one group, or of none, in one cluster. */
    record Share(int cluster, int group) {}

    /** A node that is gone has the size 0. */
    Groups(LiveSieve sieve, int[] groupOfNode, int count, IntUnaryOperator sizeOfNode) {
        this.sieve = sieve;
        this.sizeOfNode = sizeOfNode;
        int capacity = sieve.graph().mass().length;
        group = Arrays.copyOf(groupOfNode, capacity);
        Arrays.fill(group, groupOfNode.length, capacity, UNKNOWN);
        cluster = new int[capacity];
        counted = new int[capacity];
        sizes = new int[count];
        IntStream.range(0, groupOfNode.length).forEach(this::recount);
    }

    int of(int node) {
        return group[node];
    }

    /** No key is this high. */
    int bound() {
        return sizes.length;
    }

    int size(int key) {
        return sizes[key];
    }

    int count() {
        return (int) Arrays.stream(sizes).filter(size -> size > 0).count();
    }

    int newKey() {
        sizes = Arrays.copyOf(sizes, sizes.length + 1);
        return sizes.length - 1;
    }

    Map<Share, Integer> shares() {
        return shares;
    }

    /** This walks all nodes. */
    int[] members(int key) {
        return IntStream.range(0, sieve.graph().nodeBound())
                .filter(node -> group[node] == key && counted[node] > 0)
                .toArray();
    }

    void put(int node, int key) {
        if (group[node] != key) {
            tally(node, -1);
            group[node] = key;
            tally(node, 1);
            changed.add(node);
        }
    }

    /** For a node that may have changed its cluster or its rows. */
    void recount(int node) {
        tally(node, -1);
        cluster[node] = sieve.clusterOf(node);
        counted[node] = sizeOfNode.applyAsInt(node);
        tally(node, 1);
    }

    /** By cluster, the group that has most of it. */
    Map<Integer, Share> owners() {
        Map<Integer, Share> owners = new HashMap<>();
        shares.keySet().stream()
                .filter(share -> share.group >= 0)
                .forEach(share -> owners.merge(share.cluster, share, this::larger));
        return owners;
    }

    /** By key, the largest of the clusters that the group owns, or −1. */
    int[] cores() {
        Map<Integer, Share> best = new HashMap<>();
        owners().values().forEach(share -> best.merge(share.group, share, this::larger));
        return IntStream.range(0, bound())
                .map(key -> best.containsKey(key) ? best.get(key).cluster : -1)
                .toArray();
    }

    private Share larger(Share one, Share other) {
        return Comparator.comparingInt((Share share) -> shares.getOrDefault(share, 0))
                                .thenComparingInt(share -> -share.group)
                                .thenComparingInt(share -> -share.cluster)
                                .compare(one, other)
                        >= 0
                ? one
                : other;
    }

    private void tally(int node, int sign) {
        if (counted[node] > 0) {
            shares.merge(
                    new Share(cluster[node], group[node]),
                    sign * counted[node],
                    (was, more) -> was + more == 0 ? null : was + more);
            if (group[node] >= 0) {
                sizes[group[node]] += sign * counted[node];
            }
        }
    }
}
