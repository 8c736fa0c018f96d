package dev.sluice.kafka.dataset;

import dev.sluice.cluster.Change;
import dev.sluice.core.graph.Matrix;
import java.util.Arrays;
import java.util.List;

/** A stream's points at one moment, oldest first. Immutable, so a solve can use it while the stream moves on. */
public final class Snapshot {
    /** The same object for all snapshots of one {@link Dataset}. */
    final Object lineage;
    /** Their serials ascend. */
    final PagedList<Dataset.Entry> entries;
    /** Apart from the entries, so that a membership that outlives the points does not keep them. */
    private final PagedList<String> ids;

    Snapshot(Object lineage) {
        this(lineage, new PagedList<>(), new PagedList<>());
    }

    private Snapshot(Object lineage, PagedList<Dataset.Entry> entries, PagedList<String> ids) {
        this.lineage = lineage;
        this.entries = entries;
        this.ids = ids;
    }

    public int size() {
        return ids.size();
    }

    public List<String> ids() {
        return ids;
    }

    public Matrix points() {
        return Matrix.ofArrays(
                entries.stream().map(entry -> entry.item().values()).toArray());
    }

    /** The points that came after this version, oldest first. */
    public List<Batch.Item> since(long version) {
        int first = version == 0 ? 0 : size();
        while (first > 0 && entries.get(first - 1).version() > version) {
            first--;
        }
        return (first == 0 ? entries.stream() : entries.subList(first, size()).stream())
                .map(Dataset.Entry::item)
                .toList();
    }

    /** The point of one row. */
    public Batch.Item item(int row) {
        return entries.get(row).item();
    }

    double[] weights() {
        return entries.stream().mapToDouble(entry -> entry.item().weight()).toArray();
    }

    /** Without those of the departed that it has, and with those that arrived. */
    Snapshot next(List<Dataset.Entry> departed, List<Dataset.Entry> arrived) {
        int[] gone = departed.stream()
                .mapToInt(this::rowOf)
                .filter(row -> row >= 0)
                .sorted()
                .toArray();
        return new Snapshot(
                lineage,
                entries.edited(gone, arrived),
                ids.edited(
                        gone, arrived.stream().map(entry -> entry.item().id()).toList()));
    }

    /** Negative for an entry that is not here. */
    int rowOf(Dataset.Entry entry) {
        int row = rowsBefore(entry.serial());
        return row < size() && entries.get(row).serial() == entry.serial() ? row : -1;
    }

    /** How many entries have a lower serial. */
    int rowsBefore(long serial) {
        int low = 0;
        for (int high = size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (entries.get(middle).serial() < serial) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** What leads here from an earlier snapshot of the same lineage. */
    Change since(Snapshot earlier) {
        Change change = new Change();
        int[] removed = entries.removedFrom(earlier.entries);
        Arrays.stream(removed).forEach(change::remove);
        entries.subList(earlier.size() - removed.length, size())
                .forEach(entry -> change.add(entry.item().point(), entry.item().weight()));
        return change;
    }
}
