package dev.sluice.groups.select;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * An answer that a level offers: its largest clusters, with the rest attached.
 *
 * @param cores those clusters, largest first
 * @param held the share of the rows that they hold by themselves
 * @param tier how well it meets what was asked; a higher one always wins
 * @param merit what decides within a tier
 * @param allReal whether every group is known to be real, and not just the groups on average
 */
@SuppressWarnings("ArrayRecordComponent")
public record Candidate(Level level, int[] cores, double held, int tier, double merit, boolean allReal) {
    /** Merits within this share of each other say the same about the data. */
    private static final double SAME = 0.01;

    static final int SHORT_OF_COUNT = 0;
    static final int DOUBTFUL = 1;
    static final int FALLBACK = 2;
    static final int SOUND = 3;

    /** Among levels with the same answer, the first to hold this much has few strays, and has not yet swallowed outliers. */
    private static final double WELL_HELD = 0.95;

    /** Best first. Among those that say the same as the best, the first with few strays leads. */
    static List<Candidate> inOrder(List<Candidate> offers) {
        List<Candidate> ranked = offers.stream()
                .sorted(Comparator.comparingInt(Candidate::tier)
                        .thenComparingDouble(Candidate::merit)
                        .reversed())
                .toList();
        Candidate best = ranked.get(0);
        Comparator<Candidate> fewStrays = Comparator.<Candidate>comparingDouble(
                        same -> -Math.min(WELL_HELD, same.held()))
                .thenComparingDouble(same -> same.level().lambda());
        return Stream.concat(
                        ranked.stream()
                                .filter(other -> other.isSameAnswerAs(best))
                                .sorted(fewStrays),
                        ranked.stream().filter(other -> !other.isSameAnswerAs(best)))
                .toList();
    }

    /** Whether the groups are as many as asked, large enough and, without a count, real. */
    public boolean isSound() {
        return tier == SOUND;
    }

    public int count() {
        return cores.length;
    }

    /** Whether this is as good as the other, or worse by no more than a share of its merit. */
    public boolean rivals(Candidate other, double share) {
        return tier > other.tier || (tier == other.tier && merit >= other.merit - share * Math.abs(other.merit));
    }

    /** The same clusters, proposed for another λ. */
    public Candidate at(double lambda) {
        return new Candidate(new Level(lambda, level.clusters()), cores, held, tier, merit, allReal);
    }

    public boolean isSameAnswerAs(Candidate best) {
        return count() == best.count() && rivals(best, SAME);
    }
}
