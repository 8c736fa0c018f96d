package dev.sluice.kafka.subjects;

import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds where a subject's share of the arriving records is far above its share of those before. Only the order of the records counts,
 * so a busy hour or a backlog is no rise.
 */
public final class Rises {
    /** Earlier records that the usual share is taken from, at most and at least. */
    public static final int HISTORY = 10_000;

    private static final int LEAST_HISTORY = 300;
    private static final int LONGEST_SPAN = 1000;
    private static final int LEAST_RECORDS = 8;
    /** A rise begins at so many times the usual share, and has ended below the second. */
    private static final double FAR = 3;

    private static final double USUAL = 1.5;
    /** The log of the likelihood ratio. Chance reaches it about once in e^13, or some hundred thousand, records. */
    private static final double EVIDENCE = 13;

    private final int[] subjects;
    /** For each record the last one of its subject before it, and how many there were. */
    private final int[] previous;

    private final int[] rank;

    /** Positions are those of the subject's records in the rise, oldest first. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Rise(int[] positions, double expected) {
        public int span() {
            return positions[positions.length - 1] - positions[0] + 1;
        }
    }

    /** Each record's subject as it is known now, oldest first, or a negative number for none. So a split divides the past too. */
    public Rises(int[] subjects) {
        this.subjects = subjects;
        previous = new int[subjects.length];
        rank = new int[subjects.length];
        int[] last = new int[Math.max(0, 1 + Arrays.stream(subjects).max().orElse(0))];
        Arrays.fill(last, -1);
        for (int at = 0; at < subjects.length; at++) {
            if (subjects[at] >= 0) {
                previous[at] = last[subjects[at]];
                rank[at] = previous[at] < 0 ? 0 : rank[previous[at]] + 1;
                last[subjects[at]] = at;
            }
        }
    }

    /** The clearest rise that ends with this record, and begins no earlier than the given one. */
    public Optional<Rise> endingAt(int end, int earliest) {
        int best = -1;
        double most = EVIDENCE;
        for (int start = subjects[end] < 0 ? -1 : end;
                start >= Math.max(earliest, LEAST_HISTORY) && end - start < Math.min(start, LONGEST_SPAN);
                start = previous[start]) {
            int records = rank[end] - rank[start] + 1;
            int span = end - start + 1;
            if (records >= LEAST_RECORDS && records >= FAR * span * usualShare(start)) {
                double evidence = logLikelihood(records, span)
                        + logLikelihood(rank[start], start)
                        - logLikelihood(records + rank[start], span + start);
                best = evidence > most ? start : best;
                most = Math.max(most, evidence);
            }
        }
        return best < 0
                ? Optional.empty()
                : Optional.of(new Rise(
                        IntStream.rangeClosed(best, end)
                                .filter(at -> subjects[at] == subjects[end])
                                .toArray(),
                        (end - best + 1) * usualShare(best)));
    }

    /** Whether these subjects' share of the last so many records, up to this one, is back near that of the records before. */
    public boolean hasEnded(Set<Integer> rising, int end, int span) {
        int start = Math.max(0, end + 1 - span);
        long lately = IntStream.rangeClosed(start, end)
                .filter(at -> rising.contains(subjects[at]))
                .count();
        long before = IntStream.range(0, start)
                .filter(at -> rising.contains(subjects[at]))
                .count();
        return lately <= USUAL * (end + 1 - start) * (before + 0.5) / (start + 1);
    }

    private double usualShare(int start) {
        return (rank[start] + 0.5) / (start + 1);
    }

    private static double logLikelihood(int hits, int trials) {
        double share = (double) hits / trials;
        return (hits == 0 ? 0 : hits * Math.log(share)) + (hits == trials ? 0 : (trials - hits) * Math.log1p(-share));
    }
}
