package dev.sluice.stream;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Points to add or move, and ids to delete. */
public record Batch(List<Item> items, List<String> deleteIds) {
    /** A point with its id and its record time. Nothing writes to the coordinates. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Item(String id, double[] point, double weight, long time) {
        public Item(String id, double[] point, long time) {
            this(id, point, 1, time);
        }
    }

    public static Batch concatenate(List<Batch> parts) {
        return new Batch(
                parts.stream().flatMap(part -> part.items.stream()).toList(),
                parts.stream().flatMap(part -> part.deleteIds.stream()).toList());
    }

    public Batch withPoints(Function<Item, double[]> point) {
        return new Batch(
                items.stream()
                        .map(item -> new Item(item.id, point.apply(item), item.weight, item.time))
                        .toList(),
                deleteIds);
    }

    public int size() {
        return items.size() + deleteIds.size();
    }

    /** A point that is given twice, or both given and deleted. */
    public Optional<String> repeatedId() {
        Set<String> seen = new HashSet<>(deleteIds);
        return items.stream().map(Item::id).filter(id -> !seen.add(id)).findFirst();
    }
}
