package dev.sluice.graph;

import java.util.Arrays;
import java.util.stream.LongStream;

/** Rewrites the edges of the nodes that a change touches, and copies the rest. */
final class EdgeUpdate {
    private final NeighborGraph old;
    private final Links links;
    private final long[] bridges;
    private final int[] nextNode;
    private final int[] previousNode;
    private final boolean[] touched;
    private final Edges edges;
    private final int[] previousEdge;

    /** The changed nodes are those with a new neighbour list. */
    EdgeUpdate(NeighborGraph old, Links links, long[] bridges, int[] nextNode, int[] previousNode, int[] changed) {
        this.old = old;
        this.links = links;
        this.bridges = bridges;
        this.nextNode = nextNode;
        this.previousNode = previousNode;
        int n = previousNode.length;
        touched = new boolean[n];
        long[] rewritten = pairsOfTouchedNodes(changed);

        Edges before = old.graph().edges();
        int[] first = new int[n + 1];
        for (long pair : rewritten) {
            first[Links.owner(pair) + 1]++;
        }
        for (int node = 0; node < n; node++) {
            int previous = previousNode[node];
            int copied = touched[node] ? 0 : before.first()[previous + 1] - before.first()[previous];
            first[node + 1] += first[node] + copied;
        }
        edges = new Edges(first, new int[first[n]], new int[first[n]], new double[first[n]]);
        previousEdge = new int[first[n]];
        copyUntouched(before);
        write(rewritten, before);
    }

    Edges edges() {
        return edges;
    }

    int[] previousEdge() {
        return previousEdge;
    }

    /** Marks every node that may own other edges than before, and returns the edges they now own, sorted. */
    private long[] pairsOfTouchedNodes(int[] changed) {
        LongStream.Builder candidates = LongStream.builder();
        for (int node : changed) {
            touched[node] |= previousNode[node] < 0;
            touchLostLinks(node);
            for (int p = links.count(node) - 1; p >= 0; p--) {
                int target = links.target(node, p);
                if (!wasLinked(node, target)) {
                    touched[Math.max(node, target)] = true;
                    candidates.add(Links.pair(node, target));
                }
            }
        }
        for (int previous = 0; previous < nextNode.length; previous++) {
            if (nextNode[previous] < 0) {
                touchFormerNeighbors(previous);
            }
        }
        for (long bridge : old.bridges) {
            touchFormer(Links.owner(bridge));
        }
        for (long bridge : bridges) {
            touched[Links.owner(bridge)] = true;
            candidates.add(bridge);
        }
        Edges before = old.graph().edges();
        for (int node = 0; node < touched.length; node++) {
            int previous = previousNode[node];
            if (touched[node] && previous >= 0) {
                for (int edge = before.first()[previous]; edge < before.first()[previous + 1]; edge++) {
                    int lower = nextNode[before.to()[edge]];
                    if (lower >= 0 && links.joins(node, lower)) {
                        candidates.add(Links.pair(node, lower));
                    }
                }
            }
        }
        long[] pairs = candidates.build().toArray();
        Arrays.sort(pairs);
        int distinct = 0;
        for (long pair : pairs) {
            if (distinct == 0 || pairs[distinct - 1] != pair) {
                pairs[distinct++] = pair;
            }
        }
        return Arrays.copyOf(pairs, distinct);
    }

    private boolean wasLinked(int node, int target) {
        return previousNode[node] >= 0
                && previousNode[target] >= 0
                && old.links.linksTo(previousNode[node], previousNode[target]);
    }

    private void touchLostLinks(int node) {
        int previous = previousNode[node];
        for (int p = previous < 0 ? -1 : old.links.count(previous) - 1; p >= 0; p--) {
            int target = nextNode[old.links.target(previous, p)];
            if (target < 0 || !links.linksTo(node, target)) {
                touched[Math.max(node, target)] = true;
            }
        }
    }

    private void touchFormerNeighbors(int previous) {
        for (int p = 0; p < old.links.lists().k(); p++) {
            touchFormer(old.links.target(previous, p));
        }
    }

    private void touchFormer(int previous) {
        if (nextNode[previous] >= 0) {
            touched[nextNode[previous]] = true;
        }
    }

    private void copyUntouched(Edges before) {
        for (int start = 0, end; start < touched.length; start = end) {
            end = start + 1;
            if (touched[start]) {
                continue;
            }
            while (end < touched.length && !touched[end] && previousNode[end] == previousNode[end - 1] + 1) {
                end++;
            }
            int source = before.first()[previousNode[start]];
            int target = edges.first()[start];
            int length = edges.first()[end] - target;
            System.arraycopy(before.weight(), source, edges.weight(), target, length);
            for (int i = 0; i < length; i++) {
                edges.from()[target + i] = nextNode[before.from()[source + i]];
                edges.to()[target + i] = nextNode[before.to()[source + i]];
                previousEdge[target + i] = source + i;
            }
        }
    }

    private void write(long[] pairs, Edges before) {
        Distance distance = Distance.forDimension(links.nodes().dimension());
        for (int i = 0, edge = 0; i < pairs.length; i++, edge++) {
            int owner = Links.owner(pairs[i]);
            int lower = Links.lower(pairs[i]);
            edge = Math.max(edge, edges.first()[owner]);
            edges.from()[edge] = owner;
            edges.to()[edge] = lower;
            edges.weight()[edge] = links.weight(distance, owner, lower, bridges);
            boolean bothOld = previousNode[owner] >= 0 && previousNode[lower] >= 0;
            previousEdge[edge] = bothOld ? before.find(previousNode[owner], previousNode[lower]) : -1;
        }
    }
}
