package dev.sluice.core.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The groups of two partitions, paired by the points that they share, the largest overlap first. */
public final class Matching {
    public static final int NONE = -1;

    private final int[] heirs;
    private final int[] ancestors;
    private final @Nullable Overlap[] mainSources;
    private final @Nullable Overlap[] mainTargets;

    /** So many points were in one group, and are in another. */
    public record Overlap(int before, int after, int points) {}

    /** Counts overlaps. Most of a group goes to one other, which is counted without a map. */
    public static final class Tally {
        private final int[] usual;
        private final int[] counts;
        private final Map<Long, Integer> others = new HashMap<>();

        public Tally(int groupsBefore) {
            usual = new int[groupsBefore];
            counts = new int[groupsBefore];
        }

        /** Points that were or are in no group, which is a negative one, do not count. */
        public void add(int before, int after, int points) {
            if (before < 0 || after < 0) {
                return;
            }
            if (counts[before] == 0 || usual[before] == after) {
                usual[before] = after;
                counts[before] += points;
            } else {
                others.merge((long) before << 32 | after, points, Integer::sum);
            }
        }

        /** Among equal overlaps, the earlier group of the lower rank comes first. */
        public Matching match(int groupsAfter, IntToLongFunction rank) {
            List<Overlap> overlaps = new ArrayList<>();
            IntStream.range(0, usual.length)
                    .filter(before -> counts[before] > 0)
                    .forEach(before -> overlaps.add(new Overlap(before, usual[before], counts[before])));
            others.forEach((pair, points) -> overlaps.add(new Overlap((int) (pair >> 32), pair.intValue(), points)));
            overlaps.sort(Comparator.comparingInt((Overlap overlap) -> -overlap.points)
                    .thenComparingLong(overlap -> rank.applyAsLong(overlap.before))
                    .thenComparingInt(Overlap::after));
            return new Matching(overlaps, usual.length, groupsAfter);
        }
    }

    private Matching(List<Overlap> largestFirst, int groupsBefore, int groupsAfter) {
        heirs = new int[groupsBefore];
        ancestors = new int[groupsAfter];
        Arrays.fill(heirs, NONE);
        Arrays.fill(ancestors, NONE);
        mainSources = new Overlap[groupsAfter];
        mainTargets = new Overlap[groupsBefore];
        for (Overlap overlap : largestFirst) {
            if (heirs[overlap.before] == NONE && ancestors[overlap.after] == NONE) {
                heirs[overlap.before] = overlap.after;
                ancestors[overlap.after] = overlap.before;
            }
            mainSources[overlap.after] = Objects.requireNonNullElse(mainSources[overlap.after], overlap);
            mainTargets[overlap.before] = Objects.requireNonNullElse(mainTargets[overlap.before], overlap);
        }
    }

    /** The later group that an earlier one is paired with, or {@link #NONE}. */
    public int heir(int before) {
        return heirs[before];
    }

    /** The earlier group that a later one is paired with, or {@link #NONE}. */
    public int ancestor(int after) {
        return ancestors[after];
    }

    /** Where most of a later group's points came from, if any were in a group. */
    public Optional<Overlap> mainSource(int after) {
        return Optional.ofNullable(mainSources[after]);
    }

    /** Where most of an earlier group's points went, if any are in a group. */
    public Optional<Overlap> mainTarget(int before) {
        return Optional.ofNullable(mainTargets[before]);
    }
}
