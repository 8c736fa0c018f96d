package dev.sluice.core.graph;

import java.util.Arrays;

/** Finds identical rows. They become one node with a mass, so that they can never be told apart. */
public final class Duplicates {
    private Duplicates() {}

    public static Partition group(Points rows) {
        int d = rows.dimension();
        int bits = 33 - Integer.numberOfLeadingZeros(Math.max(1, rows.count()));
        int[] table = new int[1 << bits];
        Arrays.fill(table, -1);
        int[] labels = new int[rows.count()];
        int count = 0;
        for (int row = 0; row < rows.count(); row++) {
            long hash = 0;
            for (int k = 0; k < d; k++) {
                long word = hash + Double.doubleToRawLongBits(rows.values()[row * d + k]);
                hash = (word ^ (word >>> 32)) * 0x9E3779B97F4A7C15L;
            }
            int slot = (int) (hash >>> (64 - bits));
            while (table[slot] >= 0 && rows.compare(table[slot], row) != 0) {
                slot = (slot + 1) & (table.length - 1);
            }
            if (table[slot] < 0) {
                table[slot] = row;
                labels[row] = count++;
            } else {
                labels[row] = labels[table[slot]];
            }
        }
        return new Partition(labels, count);
    }

    /** One row of each group. */
    public static Points distinct(Points rows, Partition groups) {
        if (groups.count() == rows.count()) {
            return rows;
        }
        int[] representatives = new int[groups.count()];
        Arrays.setAll(representatives, group -> groups.members()[groups.start(group)]);
        return rows.select(representatives);
    }
}
