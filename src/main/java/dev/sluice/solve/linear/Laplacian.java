package dev.sluice.solve.linear;

import dev.sluice.core.graph.Partition;
import java.util.Arrays;

/**
 * A graph's Laplacian. Node i's neighbours and conductances are the entries {@code first[i]} up to {@code first[i + 1]},
 * those below i first. It works on two vectors at once, in about the time of one: node i has the elements 2i and 2i + 1.
 */
public final class Laplacian {
    /** A node joins the aggregate of a neighbour over an edge with this share of that neighbour's strongest. */
    private static final double STRONG = 0.3;

    /** That edge must also be this share of the node's own total, or the node does not follow that neighbour. */
    private static final double FELT = 0.03;

    final int size;
    private final int[] first;
    /** Where each node's higher neighbours begin. */
    private final int[] middle;

    private final int[] neighbor;
    private final double[] conductance;
    private final double[] degree;

    /** The arrays are kept, and may be longer than their content. */
    public Laplacian(int size, int[] first, int[] neighbor, double[] conductance) {
        this.size = size;
        this.first = first;
        this.neighbor = neighbor;
        this.conductance = conductance;
        middle = Arrays.copyOf(first, size);
        degree = new double[size];
        for (int node = 0; node < size; node++) {
            double sum = 0;
            int lower = 0;
            for (int at = first[node]; at < first[node + 1]; at++) {
                sum += conductance[at];
                lower += neighbor[at] < node ? 1 : 0;
            }
            degree[node] = sum;
            middle[node] += lower;
        }
    }

    /** One Gauss–Seidel pass from 0 toward Lx = b. What it leaves of b is the pull of each node's higher neighbours. */
    void relaxUp(double[] b, double[] x, double[] left) {
        for (int node = 0; node < size; node++) {
            pull(node, first[node], middle[node], x, x);
            settle(node, b, x);
        }
        for (int node = 0; node < size; node++) {
            pull(node, middle[node], first[node + 1], x, left);
        }
    }

    /** One pass in the opposite order, which also gives Lx. */
    void relaxDown(double[] b, double[] x, double[] image) {
        for (int node = size - 1; node >= 0; node--) {
            pull(node, middle[node], first[node + 1], x, image);
            pull(node, first[node], middle[node], x, x);
            x[2 * node] += image[2 * node];
            x[2 * node + 1] += image[2 * node + 1];
            settle(node, b, x);
        }
        for (int node = 0; node < size; node++) {
            double one = degree[node] * x[2 * node] - image[2 * node];
            double other = degree[node] * x[2 * node + 1] - image[2 * node + 1];
            pull(node, first[node], middle[node], x, image);
            image[2 * node] = one - image[2 * node];
            image[2 * node + 1] = other - image[2 * node + 1];
        }
    }

    /** Groups of strongly joined nodes. A node that finds no free partner joins its strongest neighbour's. */
    Partition aggregates() {
        int[] group = new int[size];
        Arrays.fill(group, -1);
        int count = 0;
        for (int node = 0; node < size; node++) {
            if (group[node] >= 0) {
                continue;
            }
            int strongest = first[node];
            for (int at = first[node]; at < first[node + 1]; at++) {
                strongest = conductance[at] > conductance[strongest] ? at : strongest;
            }
            boolean leads = false;
            for (int at = first[node]; at < first[node + 1]; at++) {
                int other = neighbor[at];
                if (group[other] < 0
                        && conductance[at] >= STRONG * conductance[strongest]
                        && conductance[at] >= FELT * degree[other]) {
                    group[other] = count;
                    leads = true;
                }
            }
            int joined = leads || first[node] == first[node + 1] ? -1 : group[neighbor[strongest]];
            group[node] = joined >= 0 ? joined : count++;
        }
        return new Partition(group, count);
    }

    /** The Laplacian of the groups, with the conductances between them added up. */
    Laplacian contract(Partition groups) {
        int[] starts = new int[groups.count() + 1];
        int[] others = new int[first[size] / 2 + 1];
        double[] sums = new double[others.length];
        int[] slot = new int[groups.count()];
        Arrays.fill(slot, -1);
        int entries = 0;
        for (int group = 0; group < groups.count(); group++) {
            for (int member = groups.start(group); member < groups.start(group + 1); member++) {
                int node = groups.members()[member];
                for (int at = first[node]; at < first[node + 1]; at++) {
                    int other = groups.labels()[neighbor[at]];
                    if (other == group) {
                        continue;
                    }
                    if (entries == others.length) {
                        others = Arrays.copyOf(others, first[size]);
                        sums = Arrays.copyOf(sums, first[size]);
                    }
                    if (slot[other] < starts[group]) {
                        others[entries] = other;
                        slot[other] = entries++;
                    }
                    sums[slot[other]] += conductance[at];
                }
            }
            starts[group + 1] = entries;
            putLowerFirst(group, starts[group], entries, others, sums);
        }
        return new Laplacian(groups.count(), starts, others, sums);
    }

    private static void putLowerFirst(int node, int start, int end, int[] others, double[] sums) {
        for (int at = start, free = start; at < end; at++) {
            int other = others[at];
            if (other < node) {
                double sum = sums[at];
                others[at] = others[free];
                sums[at] = sums[free];
                others[free] = other;
                sums[free++] = sum;
            }
        }
    }

    /** Sets the node's elements of the result to Σ conductance · x over these entries. */
    private void pull(int node, int start, int end, double[] x, double[] result) {
        double one = 0;
        double other = 0;
        for (int at = start; at < end; at++) {
            one += conductance[at] * x[2 * neighbor[at]];
            other += conductance[at] * x[2 * neighbor[at] + 1];
        }
        result[2 * node] = one;
        result[2 * node + 1] = other;
    }

    /** Turns the neighbours' pull, in x, into the value that balances the node. */
    private void settle(int node, double[] b, double[] x) {
        double resistance = degree[node] > 0 ? 1 / degree[node] : 0;
        x[2 * node] = resistance * (b[2 * node] + x[2 * node]);
        x[2 * node + 1] = resistance * (b[2 * node + 1] + x[2 * node + 1]);
    }
}
