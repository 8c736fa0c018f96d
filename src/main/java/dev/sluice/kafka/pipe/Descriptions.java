package dev.sluice.kafka.pipe;

import dev.sluice.data.describe.Words;
import dev.sluice.kafka.dataset.Membership;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Each cluster's members, and the words of clusters and themes. Words are counted anew when a tenth of the members have changed, so they hold still. */
final class Descriptions {
    private static final int DRIFT = 10;
    private static final int EXAMPLES = 5;

    private final Function<String, Optional<String>> texts;
    private final Map<Long, Set<String>> members = new HashMap<>();
    private final Vocabulary ofClusters = new Vocabulary();
    private final Vocabulary ofThemes = new Vocabulary();
    private Map<Long, Long> themeOf = new HashMap<>();

    /** The words of groups that are compared with each other. */
    private final class Vocabulary {
        final Map<Long, Counted> groups = new HashMap<>();
        final Words.Everywhere everywhere = new Words.Everywhere();

        void change(@Nullable Long group, int points) {
            if (group != null) {
                groups.computeIfAbsent(group, unused -> new Counted()).changes += points;
            }
        }

        /** From each group's clusters. */
        void refresh(Function<Long, List<Long>> clustersOf) {
            List<Counted> drifted = new ArrayList<>();
            groups.forEach((group, counted) -> {
                if (DRIFT * counted.changes > counted.size) {
                    everywhere.add(counted.words, -counted.size);
                    List<Set<String>> parts = clustersOf.apply(group).stream()
                            .map(Descriptions.this::members)
                            .toList();
                    counted.size = parts.stream().mapToInt(Set::size).sum();
                    // A hash set's order is as good as random.
                    counted.words = new Words(parts.stream()
                            .flatMap(ids -> ids.stream().limit((long)
                                    Math.ceil((double) Words.SAMPLE * ids.size() / Math.max(1, counted.size))))
                            .flatMap(id -> texts.apply(id).stream())
                            .toList());
                    counted.changes = 0;
                    everywhere.add(counted.words, counted.size);
                    drifted.add(counted);
                }
            });
            groups.values().removeIf(counted -> counted.size == 0);
            drifted.forEach(counted -> counted.telling = counted.words.telling(counted.size, everywhere));
        }

        List<String> of(@Nullable Long group) {
            Counted counted = group == null ? null : groups.get(group);
            return counted == null ? List.of() : counted.telling;
        }

        void keep(@Nullable Long group, List<String> stored) {
            Optional.ofNullable(group).map(groups::get).ifPresent(counted -> counted.telling = stored);
        }
    }

    private static final class Counted {
        Words words = new Words(List.of());
        List<String> telling = List.of();
        /** Its size when the words were counted, and the changes since. */
        int size;

        int changes;
    }

    /** The stored words stay until their clusters change. */
    Descriptions(Ledger ledger, Function<String, Optional<String>> texts) {
        this.texts = texts;
        ledger.members.all().forEach((id, member) -> move(id, null, member.cluster()));
        Map<Long, Long> themes = new HashMap<>();
        ledger.clusters
                .all()
                .forEach((id, about) ->
                        Optional.ofNullable(about.theme()).ifPresent(theme -> themes.put(Long.valueOf(id), theme)));
        refresh(themes);
        ledger.clusters.all().forEach((id, about) -> {
            ofClusters.keep(Long.valueOf(id), about.words());
            ofThemes.keep(about.theme(), about.themeWords());
        });
    }

    void move(String id, @Nullable Long from, @Nullable Long to) {
        if (from != null && from != Membership.NOISE) {
            members.computeIfPresent(from, (same, ids) -> ids.remove(id) && ids.isEmpty() ? null : ids);
            changed(from);
        }
        if (to != null && to != Membership.NOISE) {
            members.computeIfAbsent(to, unused -> new HashSet<>()).add(id);
            changed(to);
        }
    }

    Set<Long> clusters() {
        return members.keySet();
    }

    Set<String> members(long cluster) {
        return members.getOrDefault(cluster, Set.of());
    }

    /** After the moves of one update, with each cluster's theme. */
    void refresh(Map<Long, Long> themes) {
        members.forEach((cluster, ids) -> {
            if (!Objects.equals(themeOf.get(cluster), themes.get(cluster))) {
                ofThemes.change(themeOf.get(cluster), ids.size());
                ofThemes.change(themes.get(cluster), ids.size());
            }
        });
        themeOf = themes;
        ofClusters.refresh(List::of);
        ofThemes.refresh(theme -> themes.keySet().stream()
                .filter(cluster -> theme.equals(themes.get(cluster)))
                .toList());
    }

    /** Null for a cluster without members. Where none of the examples is a member, any members serve. */
    Ledger.@Nullable About of(long cluster, List<String> examples, @Nullable String name) {
        Set<String> ids = members.get(cluster);
        if (ids == null) {
            return null;
        }
        List<String> typical = examples.stream().filter(ids::contains).toList();
        Long theme = themeOf.get(cluster);
        return new Ledger.About(
                ids.size(),
                typical.isEmpty() ? ids.stream().limit(EXAMPLES).toList() : typical,
                ofClusters.of(cluster),
                name,
                theme,
                ofThemes.of(theme));
    }

    /** Of a few members, or else those of this cluster. */
    List<String> wordsOf(List<String> ids, long cluster) {
        List<String> own = new Words(ids.stream()
                        .flatMap(id -> texts.apply(id).stream())
                        .limit(Words.SAMPLE)
                        .toList())
                .telling(members(cluster).size(), ofClusters.everywhere);
        return own.isEmpty() ? ofClusters.of(cluster) : own;
    }

    private void changed(long cluster) {
        ofClusters.change(cluster, 1);
        ofThemes.change(themeOf.get(cluster), 1);
    }
}
