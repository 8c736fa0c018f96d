package dev.sluice.core.graph;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Parallel;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Weighted undirected edges, each once. An edge belongs to its higher node, {@code from}, so that appending nodes
 * appends edges. Node i owns the edges {@code first[i]} to {@code first[i + 1]} − 1.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Edges(int[] first, int[] from, int[] to, double[] weight) {
    /** Edges made from a list of pairs, and the edge that each pair became. */
    public record Merged(Edges edges, int[] edgeOfPair) {}

    /** What the weight of the edge between two nodes is multiplied by. */
    public interface Factor {
        double between(int one, int other);
    }

    /** Builds edges from pairs of distinct nodes in any order, adding up the weights of repeated pairs. */
    public static Merged merge(int nodeCount, int[] one, int[] other, double[] weights) {
        int[] end = new int[nodeCount + 1];
        for (int p = 0; p < one.length; p++) {
            end[Math.max(one[p], other[p]) + 1]++;
        }
        for (int i = 0; i < nodeCount; i++) {
            end[i + 1] += end[i];
        }
        int[] byOwner = new int[one.length];
        for (int p = 0; p < one.length; p++) {
            byOwner[end[Math.max(one[p], other[p])]++] = p;
        }
        int[] first = new int[nodeCount + 1];
        int[] from = new int[one.length];
        int[] to = new int[one.length];
        double[] weight = new double[one.length];
        int[] edgeOfPair = new int[one.length];
        int[] lastEdgeTo = new int[nodeCount];
        Arrays.fill(lastEdgeTo, -1);
        int count = 0;
        for (int owner = 0, next = 0; owner < nodeCount; owner++) {
            for (; next < end[owner]; next++) {
                int pair = byOwner[next];
                int lower = Math.min(one[pair], other[pair]);
                if (lastEdgeTo[lower] < first[owner]) {
                    from[count] = owner;
                    to[count] = lower;
                    lastEdgeTo[lower] = count++;
                }
                edgeOfPair[pair] = lastEdgeTo[lower];
                weight[lastEdgeTo[lower]] += weights[pair];
            }
            first[owner + 1] = count;
        }
        Edges edges =
                new Edges(first, Arrays.copyOf(from, count), Arrays.copyOf(to, count), Arrays.copyOf(weight, count));
        return new Merged(edges, edgeOfPair);
    }

    /** The edges between the groups, with parallel ones summed. */
    public Edges contracted(Partition groups, Parallel parallel) {
        int[] cut = cut(groups, parallel);
        int[] one = new int[cut.length];
        int[] other = new int[cut.length];
        double[] weights = new double[cut.length];
        for (int at = 0; at < cut.length; at++) {
            one[at] = groups.labels()[from[cut[at]]];
            other[at] = groups.labels()[to[cut[at]]];
            weights[at] = weight[cut[at]];
        }
        return merge(groups.count(), one, other, weights).edges();
    }

    public Edges only(IntPredicate wanted) {
        int[] kept = IntStream.range(0, count()).filter(wanted).toArray();
        return merge(
                        nodeCount(),
                        Arrays.stream(kept).map(edge -> from[edge]).toArray(),
                        Arrays.stream(kept).map(edge -> to[edge]).toArray(),
                        Arrays.stream(kept).mapToDouble(edge -> weight[edge]).toArray())
                .edges();
    }

    public Edges withWeights(IntToDoubleFunction ofEdge) {
        double[] weights = new double[count()];
        Arrays.setAll(weights, ofEdge);
        return new Edges(first, from, to, weights);
    }

    public int count() {
        return from.length;
    }

    public int nodeCount() {
        return first.length - 1;
    }

    /** The edge between two nodes, or −1. */
    public int find(int one, int other) {
        int owner = Math.max(one, other);
        int lower = Math.min(one, other);
        for (int edge = first[owner]; edge < first[owner + 1]; edge++) {
            if (to[edge] == lower) {
                return edge;
            }
        }
        return -1;
    }

    /** The components of the edges whose weight is at least the given one. */
    public Partition components(double leastWeight) {
        DisjointSets sets = new DisjointSets(nodeCount());
        for (int edge = 0; edge < count(); edge++) {
            if (weight[edge] >= leastWeight) {
                sets.union(from[edge], to[edge]);
            }
        }
        return sets.toPartition();
    }

    /** How many edges a group's nodes own, which bounds those within it. */
    public int ownedBy(Partition partition, int group) {
        int owned = 0;
        for (int member = partition.start(group); member < partition.start(group + 1); member++) {
            owned += first[partition.members()[member] + 1] - first[partition.members()[member]];
        }
        return owned;
    }

    /** The edges with both ends in one group. */
    public int[] within(Partition partition, int group) {
        IntList found = new IntList();
        for (int member = partition.start(group); member < partition.start(group + 1); member++) {
            int node = partition.members()[member];
            for (int edge = first[node]; edge < first[node + 1]; edge++) {
                if (partition.labels()[to[edge]] == group) {
                    found.add(edge);
                }
            }
        }
        return found.toArray();
    }

    public boolean isCutBy(Partition partition) {
        int[] labels = partition.labels();
        return IntStream.range(0, count()).anyMatch(edge -> labels[from[edge]] != labels[to[edge]]);
    }

    /** The edges that join two groups of the partition, ascending. */
    public int[] cut(Partition partition, Parallel parallel) {
        int grain = 16_384;
        int[] labels = partition.labels();
        IntList[] parts = new IntList[(count() + grain - 1) / grain];
        parallel.ranges(count(), grain, (start, end) -> {
            IntList found = new IntList();
            for (int edge = start; edge < end; edge++) {
                if (labels[from[edge]] != labels[to[edge]]) {
                    found.add(edge);
                }
            }
            parts[start / grain] = found;
        });
        return IntList.concatenate(Arrays.stream(parts).map(IntList::toArray).toList());
    }
}
