package dev.sluice.find;

import dev.sluice.compute.Parallel;
import dev.sluice.flow.Budget;
import dev.sluice.graph.Partition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Puts in order the answers that levels offer. Given a count, the best has the least normalised cut. Without one, it has
 * the most information in groups that are real, and where none are, the answer is one group.
 */
public final class Ranking {
    /** Fewer points than this are strays, and no group. Small tables make do with the root of their size. */
    private static final int LEAST_GROUP = 8;

    /** With less in its cores, a grouping says more about attaching than about the optimum. */
    private static final double LEAST_HELD = 0.4;

    /** Among levels with the same answer, the first to hold this much has few strays, and has not yet swallowed outliers. */
    private static final double WELL_HELD = 0.95;

    /** Groups are real if they are separated by a factor of two, on average. */
    private static final double REAL = Math.log(2);

    /** Going down the path, once so many levels in a row offer only false groups, finer ones cut those up further. */
    private static final int MOST_FRUITLESS = 3;

    private static final int SHORT_OF_COUNT = 0;
    private static final int DOUBTFUL = 1;
    private static final int FALLBACK = 2;
    private static final int SOUND = 3;

    private static final Comparator<Candidate> BEST_FIRST = Comparator.comparingInt(Candidate::tier)
            .thenComparingDouble(Candidate::merit)
            .reversed();

    private final Terrain terrain;
    private final Separation separation;
    private final int count;
    private final int leastGroup;
    private Separation.@Nullable OnUnits byNode;

    /** A count of 0 is any. A least size of 1 leaves that to the data. */
    public Ranking(Terrain terrain, int count, int leastSize) {
        this.terrain = terrain;
        this.count = count;
        separation = new Separation(terrain);

        leastGroup = leastSize > 1 ? leastSize : Math.max(2, Math.min(LEAST_GROUP, (int) Math.sqrt(terrain.size)));
    }

    /**
     * What the levels offer, best first, and never nothing. Once the time is up, further levels are left out.
     */
    public List<Candidate> of(List<Level> levels, Budget budget) {
        List<Candidate> offers = new ArrayList<>();
        int fruitless = 0;
        for (int level = levels.size() - 1;
                level >= 0 && fruitless < MOST_FRUITLESS && (offers.isEmpty() || !budget.outOfTime());
                level--) {
            List<Candidate> more = offers(levels.get(level), budget.parallel());
            offers.addAll(more);
            boolean shattered = count == 0 && more.size() > 1 && more.stream().allMatch(offer -> offer.merit() <= 0);
            fruitless = shattered ? fruitless + 1 : 0;
        }
        List<Candidate> ranked = offers.stream().sorted(BEST_FIRST).toList();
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
    public static boolean isSound(Candidate candidate) {
        return candidate.tier() == SOUND;
    }

    private List<Candidate> offers(Level level, Parallel parallel) {
        int[] sizes = terrain.graph.sizes(level.clusters());
        int[] bySize = Partition.largestFirst(sizes);

        if (count > 0) {
            return List.of(withCount(level, sizes, parallel, Arrays.copyOf(bySize, Math.min(count, bySize.length))));
        }
        List<int[]> choices = new ArrayList<>();
        for (long least = leastGroup; least <= sizes[bySize[0]]; least *= 2) {
            long bar = least;
            int[] cores = Arrays.stream(bySize)
                    .takeWhile(cluster -> sizes[cluster] >= bar)
                    .toArray();
            if (cores.length > 1
                    && held(sizes, cores) >= LEAST_HELD
                    && choices.stream().noneMatch(other -> other.length == cores.length)) {
                choices.add(cores);
            }
        }
        Candidate[] offers = new Candidate[choices.size() + 1];
        int[] largest = {bySize[0]};
        offers[choices.size()] = new Candidate(level, largest, held(sizes, largest), FALLBACK, 0, false);
        if (choices.isEmpty()) {
            return List.of(offers);
        }
        Separation.OnUnits measured = separation.on(level.clusters(), parallel);
        parallel.forEach(choices.size(), choice -> {
            int[] cores = choices.get(choice);
            Separation.Score score = measured.of(Partition.singletons(sizes.length), cores);
            offers[choice] = new Candidate(
                    level,
                    cores,
                    held(sizes, cores),
                    score.mean() >= REAL ? SOUND : DOUBTFUL,
                    score.information(),
                    score.least() >= REAL);
        });
        return List.of(offers);
    }

    private Candidate withCount(Level level, int[] sizes, Parallel parallel, int[] cores) {
        double held = held(sizes, cores);
        if (cores.length < count) {
            return new Candidate(level, cores, held, SHORT_OF_COUNT, cores.length, false);
        }
        int tier = sizes[cores[count - 1]] >= leastGroup ? SOUND : DOUBTFUL;
        return new Candidate(
                level,
                cores,
                held,
                tier,
                -byNode(parallel).of(level.clusters(), cores).cut(),
                false);
    }

    /** With one offer for each level there is time to attach node by node, which places the cut better. */
    private Separation.OnUnits byNode(Parallel parallel) {
        if (byNode == null) {
            byNode = separation.on(Partition.singletons(terrain.graph.nodes().count()), parallel);
        }
        return byNode;
    }

    private double held(int[] sizes, int[] cores) {
        return Arrays.stream(cores).map(core -> sizes[core]).sum() / terrain.size;
    }
}
