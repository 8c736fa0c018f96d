package dev.sluice.groups.select;

import java.util.Arrays;

/** Nodes by ascending distance, as a binary heap. A node may be in it more than once. */
final class NodeQueue {
    private int[] nodes = new int[64];
    private double[] distances = new double[64];
    private int size;

    boolean isEmpty() {
        return size == 0;
    }

    double leastDistance() {
        return distances[0];
    }

    void add(int node, double distance) {
        if (size == nodes.length) {
            nodes = Arrays.copyOf(nodes, 2 * size);
            distances = Arrays.copyOf(distances, 2 * size);
        }
        int at = size++;
        for (; at > 0 && distances[(at - 1) / 2] > distance; at = (at - 1) / 2) {
            move((at - 1) / 2, at);
        }
        nodes[at] = node;
        distances[at] = distance;
    }

    int remove() {
        int nearest = nodes[0];
        size--;
        int at = 0;
        for (int child = 1; child < size; at = child, child = 2 * at + 1) {
            child += child + 1 < size && distances[child + 1] < distances[child] ? 1 : 0;
            if (distances[child] >= distances[size]) {
                break;
            }
            move(child, at);
        }
        move(size, at);
        return nearest;
    }

    private void move(int from, int to) {
        nodes[to] = nodes[from];
        distances[to] = distances[from];
    }
}
