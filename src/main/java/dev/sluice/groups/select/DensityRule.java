package dev.sluice.groups.select;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.dual.Budget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rule for narrow data, where groups are peaks of density. Given a count, the best answer has the least normalised cut.
 * Without one, it has the most information in groups that are real, and where none are, the answer is one group.
 */
public final class DensityRule implements Rule {
    /** Groups are real if they are separated by a factor of two, on average. */
    private static final double REAL = Math.log(2);

    /** Going down the path, once so many levels in a row offer only false groups, finer ones cut those up further. */
    private static final int MOST_FRUITLESS = 3;

    private final MeasuredGraph measured;
    private final Separation separation;
    private final int count;
    private final int leastGroup;
    private Separation.@Nullable OnUnits byNode;

    /** A count of 0 is any. A least size of 1 leaves that to the data. */
    public DensityRule(MeasuredGraph measured, int count, int leastSize) {
        this.measured = measured;
        this.count = count;
        separation = new Separation(measured);

        leastGroup = Rule.leastGroup(leastSize, measured.size);
    }

    @Override
    public List<Candidate> rank(List<Level> levels, Budget budget) {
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
        return Candidate.inOrder(offers);
    }

    @Override
    public Grouping attach(Candidate candidate, Parallel parallel) {
        return measured.attachAllButOutliers(candidate.level().clusters(), candidate.cores());
    }

    @Override
    public double merit(int[] groupOfNode, int groups, Parallel parallel) {
        int[] labels = new int[groupOfNode.length];
        int[] sets = {groups};
        Arrays.setAll(labels, node -> groupOfNode[node] < 0 ? sets[0]++ : groupOfNode[node]);
        Separation.Score score = separation
                .on(new Partition(labels, sets[0]), parallel)
                .of(Partition.singletons(sets[0]), IntStream.range(0, groups).toArray());
        return count > 0 ? -score.cut() : groups > 1 ? score.information() : 0;
    }

    @Override
    public int leastGroup() {
        return leastGroup;
    }

    private List<Candidate> offers(Level level, Parallel parallel) {
        int[] sizes = measured.graph.sizes(level.clusters());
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
        offers[choices.size()] = new Candidate(level, largest, held(sizes, largest), Candidate.FALLBACK, 0, false);
        if (choices.isEmpty()) {
            return List.of(offers);
        }
        Separation.OnUnits onUnits = separation.on(level.clusters(), parallel);
        parallel.forEach(choices.size(), choice -> {
            int[] cores = choices.get(choice);
            Separation.Score score = onUnits.of(Partition.singletons(sizes.length), cores);
            offers[choice] = new Candidate(
                    level,
                    cores,
                    held(sizes, cores),
                    score.mean() >= REAL ? Candidate.SOUND : Candidate.DOUBTFUL,
                    score.information(),
                    score.least() >= REAL);
        });
        return List.of(offers);
    }

    private Candidate withCount(Level level, int[] sizes, Parallel parallel, int[] cores) {
        double held = held(sizes, cores);
        if (cores.length < count) {
            return new Candidate(level, cores, held, Candidate.SHORT_OF_COUNT, cores.length, false);
        }
        int tier = sizes[cores[count - 1]] >= leastGroup ? Candidate.SOUND : Candidate.DOUBTFUL;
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
            byNode = separation.on(Partition.singletons(measured.graph.nodes().count()), parallel);
        }
        return byNode;
    }

    private double held(int[] sizes, int[] cores) {
        return Arrays.stream(cores).map(core -> sizes[core]).sum() / measured.size;
    }
}
