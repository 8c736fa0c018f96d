package dev.sluice.neighbors.exact;

import dev.sluice.core.graph.Points;

/** The nearest candidates offered so far, ascending by distance and then by coordinates. */
public final class Nearest {
    final int[] nodes;
    final double[] distances;
    int size;
    /** No candidate farther than this can enter. */
    public double bound;

    private final Points points;

    public Nearest(Points points, int capacity) {
        this.points = points;
        nodes = new int[capacity];
        distances = new double[capacity];
        clear(Double.POSITIVE_INFINITY);
    }

    public void clear(double within) {
        size = 0;
        bound = within;
    }

    public void offer(int node, double distance) {
        int slot = size;
        if (distance > bound || (slot == nodes.length && !precedes(node, distance, --slot))) {
            return;
        }
        for (; slot > 0 && precedes(node, distance, slot - 1); slot--) {
            nodes[slot] = nodes[slot - 1];
            distances[slot] = distances[slot - 1];
        }
        nodes[slot] = node;
        distances[slot] = distance;
        size = Math.min(size + 1, nodes.length);
        if (size == nodes.length) {
            bound = distances[size - 1];
        }
    }

    private boolean precedes(int node, double distance, int slot) {
        return distance < distances[slot] || (distance == distances[slot] && points.compare(node, nodes[slot]) < 0);
    }
}
