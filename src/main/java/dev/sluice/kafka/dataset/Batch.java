package dev.sluice.kafka.dataset;

import dev.sluice.core.graph.Matrix;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Points to add or move, and ids to delete. */
public record Batch(List<Item> items, List<String> deleteIds) {
    /**
     * A point with its id and its record time.
     *
     * @param values a float[] or a double[], which nothing writes to
     */
    public record Item(String id, Object values, double weight, long time) {
        public Item(String id, double[] point, long time) {
            this(id, point, 1, time);
        }

        public double[] point() {
            return values instanceof float[] floats ? Matrix.widened(floats) : (double[]) values;
        }

        public int dimension() {
            return values instanceof float[] floats ? floats.length : ((double[]) values).length;
        }

        /** What its coordinates take. */
        public int bytes() {
            return dimension() * (values instanceof float[] ? Float.BYTES : Double.BYTES);
        }
    }

    public static Batch concatenate(List<Batch> parts) {
        return new Batch(
                parts.stream().flatMap(part -> part.items.stream()).toList(),
                parts.stream().flatMap(part -> part.deleteIds.stream()).toList());
    }

    public Batch withPoints(Function<Item, Object> point) {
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
