package dev.sluice.core.graph;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.PagedInts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A label for each row. Immutable. Rows hold their group's <em>key</em>, which lasts when the labels are put in another
 * order, so two labellings of one {@link Lineage} differ only where rows came, went or changed their group.
 */
public final class Labelling {
    public static final int NOISE = -1;

    private final PagedInts keyOfSlot;
    /** −1 for a key without rows. */
    private final int[] labelOfKey;

    private final int[] rowsOfKey;
    /** The labels from this one on are noise. */
    private final int named;

    private final @Nullable Lineage lineage;

    /**
     * What labellings that are edits of each other have.
     *
     * @param identity the same object for all of them
     * @param joined by key
     */
    public record Lineage(Object identity, List<Joined> joined) {}

    /** Slots that have taken a key, some of which may have left it since, or be here twice. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Joined(int[] slots, @Nullable Joined earlier, int total) {
        public static final Joined NONE = new Joined(new int[0], null, 0);

        public Joined and(int[] more) {
            return new Joined(more, this, total + more.length);
        }

        /** Those that have the key, ascending. */
        public int[] having(int key, PagedInts keyOfSlot) {
            List<int[]> all = new ArrayList<>();
            for (Joined some = this; some != null; some = some.earlier) {
                all.add(some.slots);
            }
            return Arrays.stream(IntList.concatenate(all))
                    .filter(slot -> keyOfSlot.get(slot) == key)
                    .sorted()
                    .distinct()
                    .toArray();
        }
    }

    public Labelling(PagedInts keyOfSlot, int[] labelOfKey, int[] rowsOfKey, int named, @Nullable Lineage lineage) {
        this.keyOfSlot = keyOfSlot;
        this.labelOfKey = labelOfKey;
        this.rowsOfKey = rowsOfKey;
        this.named = named;
        this.lineage = lineage;
    }

    /** Of so many rows, with labels below the count, or {@link #NOISE}. */
    public static Labelling of(int rows, IntUnaryOperator label, int count) {
        int[] sizes = new int[count + 1];
        PagedInts keys = PagedInts.of(rows, row -> {
            int given = label.applyAsInt(row);
            int key = given == NOISE ? count : given;
            sizes[key]++;
            return key;
        });
        return new Labelling(
                keys,
                IntStream.rangeClosed(0, count)
                        .map(key -> sizes[key] > 0 ? key : -1)
                        .toArray(),
                sizes,
                count,
                null);
    }

    public static Labelling of(Labelled result) {
        return result.labelling;
    }

    /** With a new label for each old one, of which those from {@code count} on are noise. */
    public Labelling relabelled(int[] newLabel, int count) {
        int[] labels = new int[labelOfKey.length];
        Arrays.setAll(labels, key -> labelOfKey[key] < 0 ? -1 : newLabel[labelOfKey[key]]);
        return new Labelling(keyOfSlot, labels, rowsOfKey, count, lineage);
    }

    /** The rows of each label but noise. */
    public int[] counts() {
        int[] counts = new int[named];
        for (int key = 0; key < labelOfKey.length; key++) {
            if (labelOf(key) != NOISE) {
                counts[labelOf(key)] = rowsOfKey[key];
            }
        }
        return counts;
    }

    public int[] labels() {
        int[] labels = keyOfSlot.values();
        for (int row = 0; row < labels.length; row++) {
            labels[row] = labelOf(labels[row]);
        }
        return labels;
    }

    public int labelAt(int row) {
        return labelOf(keyOfSlot.get(keyOfSlot.slotsAt(new int[] {row})[0]));
    }

    /** With the groups that are noise told apart. */
    public int[] allLabels() {
        return Arrays.stream(keyOfSlot.values()).map(key -> labelOfKey[key]).toArray();
    }

    /** What differs from an earlier labelling. Unless both are of one lineage, that is every row. */
    public Shift since(Labelling earlier) {
        if (lineage == null || earlier.lineage == null || !lineage.identity.equals(earlier.lineage.identity)) {
            int[] none = new int[earlier.named];
            Arrays.fill(none, -1);
            return new Shift(earlier.all(), all(), none, List.of());
        }
        int[] slots = keyOfSlot.changedSince(earlier.keyOfSlot);
        int[] entered = new int[labelOfKey.length];
        Arrays.stream(slots).map(keyOfSlot::get).filter(key -> key >= 0).forEach(key -> entered[key]++);
        int[] same = new int[earlier.named];
        Arrays.fill(same, -1);
        List<Shift.Stay> stays = new ArrayList<>();
        for (int key = 0; key < labelOfKey.length; key++) {
            int stayed = rowsOfKey[key] - entered[key];
            if (stayed == 0 || (labelOf(key) == NOISE && earlier.labelOf(key) == NOISE)) {
                continue;
            }
            boolean unchanged = entered[key] == 0 && stayed == earlier.rowsOfKey[key];
            if (unchanged && labelOf(key) != NOISE && earlier.labelOf(key) != NOISE) {
                same[earlier.labelOf(key)] = labelOf(key);
            } else {
                stays.add(stay(key, stayed, lineage.joined.get(key), earlier));
            }
        }
        return new Shift(earlier.some(slots), some(slots), same, stays);
    }

    private Shift.Stay stay(int key, int count, Joined joined, Labelling earlier) {
        return new Shift.Stay(
                earlier.labelOf(key),
                labelOf(key),
                count,
                () -> keyOfSlot.ranks(Arrays.stream(joined.having(key, keyOfSlot))
                        .filter(slot -> earlier.keyOfSlot.get(slot) == key)
                        .toArray()));
    }

    private Shift.Rows all() {
        return new Shift.Rows(IntStream.range(0, keyOfSlot.filled()).toArray(), labels());
    }

    private Shift.Rows some(int[] slots) {
        int[] filled = Arrays.stream(slots)
                .filter(slot -> keyOfSlot.get(slot) != PagedInts.EMPTY)
                .toArray();
        return new Shift.Rows(
                keyOfSlot.ranks(filled),
                Arrays.stream(filled).map(slot -> labelOf(keyOfSlot.get(slot))).toArray());
    }

    private int labelOf(int key) {
        return labelOfKey[key] < named ? labelOfKey[key] : NOISE;
    }
}
