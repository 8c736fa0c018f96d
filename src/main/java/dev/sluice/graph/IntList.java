package dev.sluice.graph;

import java.util.Arrays;

/** A growable list of unboxed ints. */
public final class IntList {
    private int[] values = new int[16];
    private int size;

    public void add(int value) {
        if (size == values.length) {
            values = Arrays.copyOf(values, 2 * size);
        }
        values[size++] = value;
    }

    public int get(int index) {
        return values[index];
    }

    public void clear() {
        size = 0;
    }

    public int size() {
        return size;
    }

    public int[] toArray() {
        return Arrays.copyOf(values, size);
    }

    public static int[] concatenate(IntList[] lists) {
        int total = 0;
        for (IntList list : lists) {
            total += list.size;
        }
        int[] all = new int[total];
        int next = 0;
        for (IntList list : lists) {
            System.arraycopy(list.values, 0, all, next, list.size);
            next += list.size;
        }
        return all;
    }
}
