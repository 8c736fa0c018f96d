package dev.sluice.kafka.worker.state;

import dev.sluice.kafka.subjects.LastingThemes;
import dev.sluice.kafka.subjects.Names;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads and writes a stream's {@link Names}, a record for each named cluster, name and point, and its themes. */
public record StoredNames(Store store, String stream) {
    /** One of the three is there. */
    record Entry(Names.@Nullable Named cluster, Names.@Nullable Corrections corrections, Names.@Nullable Own point)
            implements StoredValues.Since4 {}

    record Themed(LastingThemes themes) implements StoredValues.Since4 {}

    public LastingThemes themes(StreamCache.Entry cached) {
        if (cached.themes == null) {
            cached.themes = store.getLarge(Key.Kind.THEMES.of(stream), Themed.class)
                    .map(Themed::themes)
                    .orElse(LastingThemes.NONE);
        }
        return cached.themes;
    }

    public void write(LastingThemes themes, StreamCache.Entry cached) {
        store.deleteBlob(Key.Kind.THEMES.of(stream));
        store.putLarge(Key.Kind.THEMES.of(stream), new Themed(themes));
        cached.themes = themes;
    }

    public Names read(StreamCache.Entry cached) {
        if (cached.names == null) {
            Names names = new Names();
            for (Entry entry : store.scan(Key.Kind.NAME.of(stream), Entry.class)) {
                Optional.ofNullable(entry.cluster).ifPresent(named -> names.clusters.restore(named.cluster(), named));
                Optional.ofNullable(entry.corrections).ifPresent(mean -> names.corrections.restore(mean.name(), mean));
                Optional.ofNullable(entry.point).ifPresent(own -> names.points.restore(own.id(), own));
            }
            cached.names = names;
        }
        return cached.names;
    }

    /** What has changed. */
    public void write(Names names) {
        Key all = Key.Kind.NAME.of(stream);
        names.clusters.drain(
                (id, named) -> put(all.and("c").and(id), named == null ? null : new Entry(named, null, null)));
        names.corrections.drain(
                (name, mean) -> put(all.and("n").and(name), mean == null ? null : new Entry(null, mean, null)));
        names.points.drain((id, own) -> put(all.and("p").and(id), own == null ? null : new Entry(null, null, own)));
    }

    private void put(Key key, @Nullable Entry entry) {
        if (entry == null) {
            store.delete(key);
        } else {
            store.put(key, entry);
        }
    }
}
