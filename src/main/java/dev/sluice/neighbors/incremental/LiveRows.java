package dev.sluice.neighbors.incremental;

import dev.sluice.core.compute.PagedInts;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowChange;
import dev.sluice.core.graph.RowSet;
import dev.sluice.core.graph.RowSlots;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** The rows of a {@link LiveGraph}, and for each node a chain of the slots of its copies. */
public final class LiveRows {
    /** The end of a chain. */
    public static final int NONE = -1;

    private final int[] firstSlot;
    private int[] nextSlot = {};
    private int[] previousSlot = {};
    private RowSlots rows;
    private Object numbering = new Object();

    /** The nodes have space for those to come. */
    LiveRows(RowSet start, Points nodes) {
        firstSlot = new int[nodes.count()];
        rows = chained(new RowSet(nodes, start.nodeOfRow(), start.weights()));
    }

    public RowSlots now() {
        return rows;
    }

    /** The same object for as long as rows keep their slots. */
    public Object numbering() {
        return numbering;
    }

    public int firstSlot(int node) {
        return firstSlot[node];
    }

    public int nextSlot(int slot) {
        return nextSlot[slot];
    }

    double massOf(int node) {
        double mass = 0;
        for (int slot = firstSlot[node]; slot != NONE; slot = nextSlot[slot]) {
            mass += rows.weight(slot);
        }
        return mass;
    }

    /** Takes the node of each of the change's points, and returns the mass that nodes gain or lose. */
    Map<Integer, Double> apply(RowChange change, int[] nodeOfPoint) {
        int first = rows.nodeOfSlot().slots();
        int bound = first + change.weights().length;
        double[] weights = weightsWith(change.weights());
        if (bound > nextSlot.length) {
            nextSlot = Arrays.copyOf(nextSlot, bound + bound / 4);
            previousSlot = Arrays.copyOf(previousSlot, nextSlot.length);
        }
        int[] moved = rows.nodeOfSlot().slotsAt(change.moved());
        int[] removed = rows.nodeOfSlot().slotsAt(change.removed());
        PagedInts.Edit edit = rows.nodeOfSlot().edit(bound);
        Map<Integer, Double> gains = new LinkedHashMap<>();
        int uneven = rows.uneven();
        double gained = 0;
        for (int at = 0; at < nodeOfPoint.length + removed.length; at++) {
            boolean arrives = at < nodeOfPoint.length;
            int slot = at < moved.length
                    ? moved[at]
                    : arrives ? first + at - moved.length : removed[at - nodeOfPoint.length];
            double weight = weights.length == 0 ? 1 : weights[slot];
            int old = edit.set(slot, arrives ? nodeOfPoint[at] : PagedInts.EMPTY);
            if (old != PagedInts.EMPTY) {
                unchain(slot, old);
                gains.merge(old, -weight, Double::sum);
            }
            if (arrives) {
                chain(slot, nodeOfPoint[at]);
                gains.merge(nodeOfPoint[at], weight, Double::sum);
            }
            int more = (arrives ? 1 : 0) - (old == PagedInts.EMPTY ? 0 : 1);
            uneven += weight == 1 ? 0 : more;
            gained += more * weight;
        }
        // Taking most of the weight away would leave its rounding.
        boolean cancels = -gained > rows.totalWeight() / 2;
        rows = new RowSlots(rows.nodes(), edit.done(), weights, uneven, rows.totalWeight() + gained);
        if (cancels || change.order().length > 0) {
            renumber(change.order());
        }
        return gains;
    }

    /** The weights by slot, with those of the added rows. */
    private double[] weightsWith(double[] added) {
        int first = rows.nodeOfSlot().slots();
        double[] weights = rows.weightOfSlot();
        if (weights.length == 0 && Arrays.stream(added).allMatch(weight -> weight == 1)) {
            return weights;
        }
        if (first + added.length > weights.length) {
            weights = new double[first + added.length + first / 4];
            Arrays.setAll(weights, slot -> slot < first ? rows.weight(slot) : 0);
        }
        System.arraycopy(added, 0, weights, first, added.length);
        return weights;
    }

    private void renumber(int[] order) {
        RowSet flat = rows.flat();
        numbering = new Object();
        rows = chained(
                order.length == 0
                        ? flat
                        : new RowSet(
                                flat.nodes(),
                                Arrays.stream(order)
                                        .map(row -> flat.nodeOfRow()[row])
                                        .toArray(),
                                Arrays.stream(order, 0, flat.weights().length)
                                        .mapToDouble(flat::weight)
                                        .toArray()));
    }

    private RowSlots chained(RowSet flat) {
        Arrays.fill(firstSlot, NONE);
        nextSlot = new int[flat.count() + flat.count() / 4];
        previousSlot = new int[nextSlot.length];
        for (int slot = 0; slot < flat.count(); slot++) {
            chain(slot, flat.nodeOfRow()[slot]);
        }
        return RowSlots.of(flat);
    }

    private void chain(int slot, int node) {
        nextSlot[slot] = firstSlot[node];
        previousSlot[slot] = NONE;
        if (firstSlot[node] != NONE) {
            previousSlot[firstSlot[node]] = slot;
        }
        firstSlot[node] = slot;
    }

    private void unchain(int slot, int node) {
        if (nextSlot[slot] != NONE) {
            previousSlot[nextSlot[slot]] = previousSlot[slot];
        }
        if (previousSlot[slot] == NONE) {
            firstSlot[node] = nextSlot[slot];
        } else {
            nextSlot[previousSlot[slot]] = nextSlot[slot];
        }
    }
}
