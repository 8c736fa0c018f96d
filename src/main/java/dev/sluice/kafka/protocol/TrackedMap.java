package dev.sluice.kafka.protocol;

import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A map that knows which of its keys have changed, so that only those are stored. One thread may write to it while others read. */
public final class TrackedMap<K, V> {
    private final Map<K, V> entries = new ConcurrentHashMap<>();
    private Set<K> changed = new HashSet<>();

    public @Nullable V get(K key) {
        return entries.get(key);
    }

    public Map<K, V> all() {
        return Collections.unmodifiableMap(entries);
    }

    /** Null removes the entry. */
    public void put(K key, @Nullable V value) {
        if (!Objects.equals(value == null ? entries.remove(key) : entries.put(key, value), value)) {
            changed.add(key);
        }
    }

    /** As {@link #put}, for what is stored already. */
    public void restore(K key, @Nullable V value) {
        entries.compute(key, (same, old) -> value);
    }

    /** Hands over what has changed since the last call, with null for what was removed. */
    public void drain(BiConsumer<K, @Nullable V> store) {
        changed.forEach(key -> store.accept(key, entries.get(key)));
        changed = new HashSet<>();
    }
}
