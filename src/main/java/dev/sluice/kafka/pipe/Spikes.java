package dev.sluice.kafka.pipe;

import dev.sluice.kafka.subjects.Rises;
import dev.sluice.kafka.subjects.SpikeWatch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Looks at the records that an update has placed, and tells of the spikes among them, in that update's transaction. */
record Spikes(Status status, Ledger ledger, Points points, Descriptions descriptions, Rows rows, boolean hasTopic) {
    private static final int EXAMPLES = 5;
    /** So many that have ended are kept, for the page, and so that their records do not count again. */
    private static final int ENDED_KEPT = 30;

    void examine() {
        Ledger.Progress progress = ledger.progress();
        List<SpikeWatch.Arrival> arrivals = new ArrayList<>();
        long newest = progress.examined;
        int fresh = 0;
        for (Map.Entry<Ledger.Origin, String> point : points.newestFirst()) {
            Ledger.Member member = ledger.members.get(point.getValue());
            boolean isNew = point.getKey().arrival() > progress.examined;
            // What the source held at first, or is read anew, is the past.
            if (progress.caughtUpAt == 0
                    || (member != null && !isNew && fresh == 0)
                    || arrivals.size() >= fresh + Rises.HISTORY) {
                break;
            }
            if (member != null) {
                // A record whose time lies before others that were examined is the past too.
                fresh += isNew && fresh == arrivals.size() ? 1 : 0;
                newest = Math.max(newest, point.getKey().arrival());
                arrivals.add(new SpikeWatch.Arrival(
                        point.getValue(),
                        member.name() != null ? member.name() : member.cluster() < 0 ? null : (Object) member.cluster(),
                        Optional.ofNullable(ledger.clusters.get(String.valueOf(member.cluster())))
                                .map(Ledger.About::theme)
                                .orElse(null)));
            }
        }
        if (fresh == 0) {
            return;
        }
        Collections.reverse(arrivals);
        progress.examined = newest;
        List<Ledger.Spike> spikes = new ArrayList<>(ledger.spikes.all().values());
        List<SpikeWatch.Ongoing> known =
                new ArrayList<>(spikes.stream().map(Ledger.Spike::ongoing).toList());
        new SpikeWatch(arrivals).examine(arrivals.size() - fresh, known).forEach(found -> spikes.add(tell(found)));
        IntStream.range(0, spikes.size())
                .forEach(at -> ledger.spikes.put(
                        String.valueOf(spikes.get(at).number()), spikes.get(at).with(known.get(at))));
        ledger.spikes.all().values().stream()
                .filter(spike -> spike.ongoing().endedAt() != null)
                .sorted(Comparator.comparingLong(spike -> -spike.number()))
                .skip(ENDED_KEPT)
                .toList()
                .forEach(old -> ledger.spikes.put(String.valueOf(old.number()), null));
    }

    private Ledger.Spike tell(SpikeWatch.Found found) {
        List<String> ids = found.ids();
        Function<String, Ledger.Member> member = id -> Objects.requireNonNull(ledger.members.get(id));
        long cluster = ids.stream()
                .collect(Collectors.groupingBy(id -> member.apply(id).cluster(), TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .max(Map.Entry.comparingByValue())
                .orElseThrow()
                .getKey();
        Ledger.Spike spike = new Ledger.Spike(
                ledger.progress().news++,
                cluster,
                member.apply(ids.get(0)).name(),
                descriptions.wordsOf(ids, cluster),
                ids.stream()
                        .sorted(Comparator.comparingDouble(id ->
                                -Objects.requireNonNullElse(member.apply(id).confidence(), 0.0)))
                        .limit(EXAMPLES)
                        .toList(),
                ids.size(),
                Math.rint(10 * found.expected()) / 10,
                Objects.requireNonNull(points.get(ids.get(0))).time(),
                Objects.requireNonNull(points.get(ids.get(ids.size() - 1))).time(),
                found.ongoing());
        if (hasTopic) {
            rows.spike(spike);
        }
        rows.outbox().onCommit(status.spikes::increment);
        return spike;
    }
}
