package dev.sluice.linear;

import dev.sluice.graph.Partition;
import java.util.Arrays;

/** A graph's Laplacian. Node i's neighbours and conductances are the entries {@code first[i]} up to {@code first[i + 1]}. */
public final class Laplacian {
    /** A node joins the aggregate of a neighbour over an edge with this share of that neighbour's strongest. */
    private static final double STRONG = 0.3;

    /** That edge must also be this share of the node's own total, or the node does not follow that neighbour. */
    private static final double FELT = 0.03;

    final int size;
    private final int[] first;
    private final int[] neighbor;
    private final double[] conductance;
    private final double[] degree;

    /** The arrays are kept, and may be longer than their content. */
    public Laplacian(int size, int[] first, int[] neighbor, double[] conductance) {
        this.size = size;
        this.first = first;
        this.neighbor = neighbor;
        this.conductance = conductance;
        degree = new double[size];
        for (int node = 0; node < size; node++) {
            for (int at = first[node]; at < first[node + 1]; at++) {
                degree[node] += conductance[at];
            }
        }
    }

    double[] times(double[] x) {
        double[] product = new double[size];
        for (int node = 0; node < size; node++) {
            product[node] = degree[node] * x[node] - pull(node, x);
        }
        return product;
    }

    /** One Gauss–Seidel pass toward Lx = b. */
    void relax(double[] x, double[] b, boolean forward) {
        for (int step = 0; step < size; step++) {
            int node = forward ? step : size - 1 - step;
            x[node] = degree[node] > 0 ? (b[node] + pull(node, x)) / degree[node] : 0;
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
        }
        return new Laplacian(groups.count(), starts, others, sums);
    }

    private double pull(int node, double[] x) {
        double sum = 0;
        for (int at = first[node]; at < first[node + 1]; at++) {
            sum += conductance[at] * x[neighbor[at]];
        }
        return sum;
    }
}
