package dev.sluice.find;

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

    public int count() {
        return cores.length;
    }

    /** Whether this is as good as the other, or worse by no more than a share of its merit. */
    public boolean rivals(Candidate other, double share) {
        return tier > other.tier || (tier == other.tier && merit >= other.merit - share * Math.abs(other.merit));
    }

    boolean isSameAnswerAs(Candidate best) {
        return count() == best.count() && rivals(best, SAME);
    }
}
