package dev.sluice.core.compute;

import java.util.Arrays;
import java.util.List;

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

    public static int[] concatenate(List<int[]> arrays) {
        int[] all = new int[arrays.stream().mapToInt(array -> array.length).sum()];
        int next = 0;
        for (int[] array : arrays) {
            System.arraycopy(array, 0, all, next, array.length);
            next += array.length;
        }
        return all;
    }
    /** Removes an entry by moving the last into its place, and returns that last one. */
    public int swapOut(int index) {
        values[index] = values[--size];
        return values[index];
    }
}
