package dev.sluice.solve.linear;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import java.util.Arrays;
import java.util.Optional;

/**
 * A fill-reducing order for a sparse Cholesky factor, which EJML lacks: approximate minimum degree on the quotient
 * graph (Amestoy, Davis and Duff), without supervariables. An eliminated node lives on as an element, the clique of its
 * neighbours.
 */
public final class MinimumDegree {
    private static final int[] NONE = {};

    /**
     * The order found.
     *
     * @param position each node's place in the order
     * @param nonzeros about how many entries the factor has
     * @param operations about how many multiplications factoring takes
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Order(int[] position, long nonzeros, double operations) {}

    private final int n;
    private final int[][] neighbors;
    private final int[] neighborCount;
    private final int[][] elements;
    private final int[] elementCount;
    private final int[][] clique;
    private final int[] degree;
    private final int[] head;
    private final int[] next;
    private final int[] previous;
    private final int[] inPivot;
    private final int[] outside;
    private final int[] outsideStamp;
    private final int[] scratch;
    private int least;

    private MinimumDegree(int n) {
        this.n = n;
        neighbors = new int[n][];
        neighborCount = new int[n];
        elements = new int[n][];
        elementCount = new int[n];
        clique = new int[n][];
        degree = new int[n];
        head = new int[n + 1];
        next = new int[n];
        previous = new int[n];
        inPivot = new int[n];
        outside = new int[n];
        outsideStamp = new int[n];
        scratch = new int[n];
        Arrays.fill(elements, NONE);
        Arrays.fill(clique, NONE);
        Arrays.fill(head, -1);
    }

    /** Empty if the factor would have more entries than allowed. */
    public static Optional<Order> of(Edges edges, long mostNonzeros) {
        return new MinimumDegree(edges.nodeCount()).order(edges, mostNonzeros);
    }

    private Optional<Order> order(Edges edges, long mostNonzeros) {
        int[] position = new int[n];
        int sparse = load(edges, position);
        long nonzeros = n;
        double operations = 0;
        for (int step = 0; step < sparse; step++) {
            while (head[least] < 0) {
                least++;
            }
            Parallel.throwIfInterrupted();
            int pivot = head[least];
            unlink(pivot);
            position[pivot] = step;
            int size = eliminate(pivot, step + 1, sparse - step - 1);
            nonzeros += size;
            operations += (double) size * size;
            if (nonzeros + (long) size * size / 2 > mostNonzeros) {
                return Optional.empty();
            }
        }
        return Optional.of(new Order(position, nonzeros, operations));
    }

    /** Builds the lists. Hubs would make every step slow, so they go last; returns how many other nodes there are. */
    private int load(Edges edges, int[] position) {
        for (int edge = 0; edge < edges.count(); edge++) {
            degree[edges.from()[edge]]++;
            degree[edges.to()[edge]]++;
        }
        int hub = (int) Math.max(64, 10 * Math.sqrt(n));
        Arrays.setAll(neighbors, node -> degree[node] > hub ? NONE : new int[degree[node]]);
        for (int edge = 0; edge < edges.count(); edge++) {
            int i = edges.from()[edge];
            int j = edges.to()[edge];
            if (degree[i] <= hub && degree[j] <= hub) {
                neighbors[i][neighborCount[i]++] = j;
                neighbors[j][neighborCount[j]++] = i;
            }
        }
        int sparse = n;
        for (int node = 0; node < n; node++) {
            if (degree[node] > hub) {
                position[node] = --sparse;
            } else {
                link(node, neighborCount[node]);
            }
        }
        return sparse;
    }

    private int eliminate(int pivot, int stamp, int remaining) {
        inPivot[pivot] = stamp;
        int size = collect(neighbors[pivot], neighborCount[pivot], stamp, 0);
        for (int e = 0; e < elementCount[pivot]; e++) {
            int element = elements[pivot][e];
            size = collect(clique[element], clique[element].length, stamp, size);
            clique[element] = NONE;
        }
        clique[pivot] = Arrays.copyOf(scratch, size);
        for (int node : clique[pivot]) {
            for (int e = 0; e < elementCount[node]; e++) {
                int element = elements[node][e];
                if (outsideStamp[element] != stamp) {
                    outsideStamp[element] = stamp;
                    outside[element] = clique[element].length;
                }
                outside[element]--;
            }
        }
        for (int node : clique[pivot]) {
            int beyond = prune(node, pivot, stamp);
            unlink(node);
            link(node, Math.min(remaining - 1, size - 1 + Math.min(beyond, degree[node])));
        }
        return size;
    }

    private int collect(int[] nodes, int count, int stamp, int collected) {
        int size = collected;
        for (int i = 0; i < count; i++) {
            if (inPivot[nodes[i]] != stamp) {
                inPivot[nodes[i]] = stamp;
                scratch[size++] = nodes[i];
            }
        }
        return size;
    }

    /** Drops what the pivot's clique now covers, and bounds the node's neighbours beyond that clique. */
    private int prune(int node, int pivot, int stamp) {
        int beyond = 0;
        for (int i = 0; i < neighborCount[node]; i++) {
            if (inPivot[neighbors[node][i]] != stamp) {
                neighbors[node][beyond++] = neighbors[node][i];
            }
        }
        neighborCount[node] = beyond;
        int kept = 0;
        for (int e = 0; e < elementCount[node]; e++) {
            int element = elements[node][e];
            if (outside[element] > 0) {
                beyond += outside[element];
                elements[node][kept++] = element;
            } else {
                clique[element] = NONE;
            }
        }
        if (kept == elements[node].length) {
            elements[node] = Arrays.copyOf(elements[node], 2 * kept + 2);
        }
        elements[node][kept] = pivot;
        elementCount[node] = kept + 1;
        return beyond;
    }

    private void link(int node, int newDegree) {
        degree[node] = newDegree;
        previous[node] = -1;
        next[node] = head[newDegree];
        if (next[node] >= 0) {
            previous[next[node]] = node;
        }
        head[newDegree] = node;
        least = Math.min(least, newDegree);
    }

    private void unlink(int node) {
        if (previous[node] >= 0) {
            next[previous[node]] = next[node];
        } else {
            head[degree[node]] = next[node];
        }
        if (next[node] >= 0) {
            previous[next[node]] = previous[node];
        }
    }
}
