package dev.sluice.kafka.pipe;

import dev.sluice.data.describe.Words;
import dev.sluice.kafka.dataset.Membership;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Each cluster's members and words. Words are counted anew when a tenth of the members have changed, so they hold still. */
final class Descriptions {
    private static final int DRIFT = 10;
    private static final int EXAMPLES = 5;

    private final Ledger.Part<Ledger.Origin> origins;
    private final Map<Long, Group> groups = new HashMap<>();
    private final Words.Everywhere everywhere = new Words.Everywhere();

    private static final class Group {
        final Set<String> ids = new HashSet<>();
        Words words = new Words(List.of());
        List<String> telling = List.of();
        /** Its size when the words were counted, and the changes since. */
        int counted;

        int changes;
    }

    Descriptions(Ledger.Part<Ledger.Origin> origins) {
        this.origins = origins;
    }

    void move(String id, @Nullable Long from, @Nullable Long to) {
        if (from != null && from != Membership.NOISE) {
            changed(from).ids.remove(id);
        }
        if (to != null && to != Membership.NOISE) {
            changed(to).ids.add(id);
        }
    }

    void refresh() {
        List<Group> drifted = groups.values().stream()
                .filter(group -> DRIFT * group.changes > group.counted)
                .toList();
        for (Group group : drifted) {
            everywhere.add(group.words, -group.counted);
            // A hash set's order is as good as random.
            group.words = new Words(group.ids.stream()
                    .map(origins::get)
                    .flatMap(origin -> Stream.ofNullable(origin == null ? null : origin.text()))
                    .limit(Words.SAMPLE)
                    .toList());
            group.counted = group.ids.size();
            group.changes = 0;
            everywhere.add(group.words, group.counted);
        }
        drifted.forEach(group -> group.telling = group.words.telling(group.counted, everywhere));
        groups.values().removeIf(group -> group.ids.isEmpty());
    }

    /** Null for a cluster without members. Where none of the examples is a member, any members serve. */
    Ledger.@Nullable About of(long cluster, List<String> examples) {
        Group group = groups.get(cluster);
        if (group == null) {
            return null;
        }
        List<String> members = examples.stream().filter(group.ids::contains).toList();
        return new Ledger.About(
                group.ids.size(),
                members.isEmpty() ? group.ids.stream().limit(EXAMPLES).toList() : members,
                group.telling);
    }

    private Group changed(long cluster) {
        Group group = groups.computeIfAbsent(cluster, unused -> new Group());
        group.changes++;
        return group;
    }
}
