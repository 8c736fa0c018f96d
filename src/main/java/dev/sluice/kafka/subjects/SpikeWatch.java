package dev.sluice.kafka.subjects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells each rise once. A spike is known by its latest records, and not by a cluster's id, so it stays the same spike through splits
 * and new names.
 */
public final class SpikeWatch {
    private static final int LATEST = 40;
    /** A subject belongs to a spike if it has at least one in so many of its latest records. */
    private static final int PART = 8;
    /** Its end is judged over at least so many records, and is looked for each time that so many have come. */
    private static final int LEAST_SPAN = 200;

    private static final int STRIDE = 50;

    private final List<Arrival> arrivals;
    private final int[] subjects;
    private final Map<String, Integer> positions = new HashMap<>();
    private final Rises rises;

    /**
     * A record, as it is clustered now.
     *
     * @param subject its name, or else its cluster's id; null for an outlier
     */
    public record Arrival(
            String id, @Nullable Object subject, @Nullable Long theme) {}

    /**
     * What is remembered of a spike. Stored.
     *
     * @param toldAt the id of the record by which it was told
     * @param latest the ids of its last few records
     * @param span the number of records after that one over which its end is judged
     * @param endedAt the id of the record by which it had ended, or null while it goes on
     */
    public record Ongoing(
            String toldAt,
            List<String> latest,
            int span,
            @Nullable String endedAt) {}

    /** A new spike, with its own records, oldest first. */
    public record Found(List<String> ids, double expected, Ongoing ongoing) {}

    /** Oldest first. */
    public SpikeWatch(List<Arrival> arrivals) {
        this.arrivals = arrivals;
        Map<Object, Integer> codes = new HashMap<>();
        subjects = arrivals.stream()
                .mapToInt(arrival ->
                        arrival.subject == null ? -1 : codes.computeIfAbsent(arrival.subject, unused -> codes.size()))
                .toArray();
        rises = new Rises(subjects);
    }

    /**
     * Goes through the arrivals from this one on. It brings the known spikes up to date, in place, and adds the new ones to them.
     *
     * @return for each of those that it has added, in order, what was found
     */
    public List<Found> examine(int first, List<Ongoing> known) {
        List<Found> found = new ArrayList<>();
        List<Set<Integer>> rising =
                new ArrayList<>(known.stream().map(this::subjectsOf).toList());
        for (int at = first; at < subjects.length; at++) {
            int earliest = 0;
            for (int spike = 0; spike < known.size(); spike++) {
                Ongoing ongoing = follow(known.get(spike), rising.get(spike), at);
                known.set(spike, ongoing);
                if (rising.get(spike).contains(subjects[at])) {
                    earliest = Math.max(earliest, ongoing.endedAt == null ? at + 1 : positionOf(ongoing.endedAt) + 1);
                }
            }
            Rises.Rise rise = rises.endingAt(at, earliest).orElse(null);
            if (rise != null && known.stream().noneMatch(spike -> isPartOf(spike, rise))) {
                List<String> ids = Arrays.stream(rise.positions())
                        .mapToObj(position -> arrivals.get(position).id)
                        .toList();
                Ongoing ongoing = new Ongoing(arrivals.get(at).id, last(ids), Math.max(LEAST_SPAN, rise.span()), null);
                found.add(new Found(ids, rise.expected(), ongoing));
                known.add(ongoing);
                rising.add(Set.of(subjects[at]));
            }
        }
        return found;
    }

    /** One cause often reaches several clusters of a theme. A name is told for itself. */
    private boolean isPartOf(Ongoing spike, Rises.Rise rise) {
        Arrival rising = arrivals.get(rise.positions()[0]);
        int told = positionOf(spike.toldAt);
        return !(rising.subject instanceof String)
                && rising.theme != null
                && rise.positions()[0] <= told + STRIDE
                && told >= 0
                && rising.theme.equals(arrivals.get(told).theme);
    }

    private Ongoing follow(Ongoing spike, Set<Integer> rising, int at) {
        if (spike.endedAt != null) {
            return spike;
        }
        String id = arrivals.get(at).id;
        if (rising.contains(subjects[at])) {
            return new Ongoing(
                    spike.toldAt,
                    last(Stream.concat(spike.latest.stream(), Stream.of(id)).toList()),
                    spike.span,
                    null);
        }
        int told = positionOf(spike.toldAt);
        boolean due = (at % STRIDE == 0 || at == subjects.length - 1) && (told < 0 || at - told >= spike.span);
        return due && rises.hasEnded(rising, at, spike.span)
                ? new Ongoing(spike.toldAt, spike.latest, spike.span, id)
                : spike;
    }

    private Set<Integer> subjectsOf(Ongoing spike) {
        Map<Integer, Long> counts = spike.latest.stream()
                .map(this::positionOf)
                .filter(at -> at >= 0 && subjects[at] >= 0)
                .collect(Collectors.groupingBy(at -> subjects[at], Collectors.counting()));
        counts.values().removeIf(count -> PART * count < spike.latest.size());
        return counts.keySet();
    }

    /** Negative for a record that is no longer among the arrivals. */
    private int positionOf(String id) {
        if (positions.isEmpty()) {
            IntStream.range(0, subjects.length).forEach(at -> positions.put(arrivals.get(at).id, at));
        }
        return positions.getOrDefault(id, -1);
    }

    private static List<String> last(List<String> ids) {
        return List.copyOf(ids.subList(Math.max(0, ids.size() - LATEST), ids.size()));
    }
}
