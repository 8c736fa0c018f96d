package dev.sluice.core.compute;

/** A set of ints from 0 up to a bound, in the order in which they came. */
public final class IntSet {
    private final boolean[] has;
    private final IntList values = new IntList();

    public IntSet(int bound) {
        has = new boolean[bound];
    }

    public void add(int value) {
        if (!has[value]) {
            has[value] = true;
            values.add(value);
        }
    }

    public boolean contains(int value) {
        return has[value];
    }

    public int[] toArray() {
        return values.toArray();
    }

    public void clear() {
        for (int at = 0; at < values.size(); at++) {
            has[values.get(at)] = false;
        }
        values.clear();
    }
}
