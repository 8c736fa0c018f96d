package dev.sluice.cli.page;

import dev.sluice.kafka.pipe.Ledger;
import dev.sluice.kafka.pipe.PipeView;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A pipe's subjects at one moment, from one walk through its members. A subject is a name with all that has it, or else a cluster
 * without one. Its key is {@code n:} and the name, or the cluster's id.
 */
final class Board {
    static final int BUCKETS = 48;

    private static final int SAMPLED_TIMES = 2000;

    final PipeView.Contents contents;
    final Map<String, Subject> subjects = new HashMap<>();
    /** The times that the arrivals' buckets span. */
    final long from;

    final long to;

    /** A member with its text. */
    record Ticket(String id, Ledger.Member row, String text, long time, long order) {}

    static final class Subject {
        final String key;
        final @Nullable String name;
        final List<Ticket> tickets = new ArrayList<>();
        final int[] arrivals = new int[BUCKETS];
        /** How many of its tickets each cluster has. */
        final Map<Long, Integer> shares = new HashMap<>();

        Subject(String key, @Nullable String name) {
            this.key = key;
            this.name = name;
        }
    }

    Board(PipeView.Contents contents) {
        this.contents = contents;
        // A few stray times must not squeeze the others into one bucket.
        long[] times = contents.origins().values().stream()
                .limit(SAMPLED_TIMES)
                .mapToLong(Ledger.Origin::time)
                .sorted()
                .toArray();
        long newest = contents.origins().values().stream()
                .mapToLong(Ledger.Origin::time)
                .max()
                .orElse(0);
        from = times.length == 0 ? 0 : Math.min(times[times.length / 200], newest - BUCKETS * 1000L);
        to = newest + 1;
        Map<Object, Subject> known = new HashMap<>();
        contents.members().forEach((id, row) -> {
            Ledger.Origin origin = contents.origins().get(id);
            if (origin != null) {
                Subject subject = known.computeIfAbsent(
                        row.name() != null ? row.name() : (Object) row.cluster(),
                        unused -> subject(row.cluster(), row.name()));
                subject.tickets.add(new Ticket(
                        id, row, Objects.requireNonNullElse(origin.text(), ""), origin.time(), origin.order()));
                subject.arrivals[
                        (int) Math.max(0, Math.min(BUCKETS - 1, (origin.time() - from) * BUCKETS / (to - from)))]++;
                subject.shares.merge(row.cluster(), 1, Integer::sum);
            }
        });
        contents.clusters()
                .forEach((id, about) ->
                        subject(Long.parseLong(id), about.name()).shares.putIfAbsent(Long.valueOf(id), 0));
    }

    static String key(long cluster, @Nullable String name) {
        return name != null ? "n:" + name : String.valueOf(cluster);
    }

    /** The subject that a key stands for now: a cluster may have been named since, or have merged into another. */
    Optional<Subject> find(String key) {
        if (!key.matches("\\d{1,18}")) {
            return Optional.ofNullable(subjects.get(key));
        }
        long cluster = Long.parseLong(key);
        for (Ledger.News event : contents.news().stream()
                .sorted(Comparator.comparingLong(Ledger.News::number))
                .toList()) {
            cluster = event.cluster() == cluster && event.kind().equals("MERGED") && event.other() != null
                    ? event.other()
                    : cluster;
        }
        Ledger.About about = about(cluster);
        return about == null ? Optional.empty() : Optional.ofNullable(subjects.get(key(cluster, about.name())));
    }

    Ledger.@Nullable About about(long cluster) {
        return contents.clusters().get(String.valueOf(cluster));
    }

    /** The clusters that are wholly the subject's, largest first. Corrected tickets may lie in others. */
    List<Long> clusters(Subject subject) {
        return largestFirst(subject)
                .filter(cluster -> Optional.ofNullable(about(cluster))
                        .filter(about -> Objects.equals(about.name(), subject.name))
                        .isPresent())
                .toList();
    }

    /** The row of the cluster that has most of it. */
    Optional<Ledger.About> main(Subject subject) {
        return Stream.concat(clusters(subject).stream(), largestFirst(subject))
                .map(this::about)
                .filter(Objects::nonNull)
                .findFirst();
    }

    private static Stream<Long> largestFirst(Subject subject) {
        return subject.shares.entrySet().stream()
                .sorted(Map.Entry.<Long, Integer>comparingByValue()
                        .reversed()
                        .thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey);
    }

    private Subject subject(long cluster, @Nullable String name) {
        return subjects.computeIfAbsent(key(cluster, name), key -> new Subject(key, name));
    }
}
