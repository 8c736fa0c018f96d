package dev.sluice.groups.engine;

import dev.sluice.core.graph.Graph;
import dev.sluice.groups.select.Level;
import dev.sluice.groups.select.Scout;
import dev.sluice.solve.sieve.Ending;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Searches λ for a number of clusters: starts where the scout saw it, brackets it, then bisects. With a minimum size the count first rises
 * with λ and then falls; the search takes the falling side, where there is the least noise.
 */
public final class CountSearch extends OneResult {
    private static final double SMALLEST_SHARE = 1e-9;
    private static final double COARSE_BRACKET = 1.01;
    private static final double FINE_BRACKET = 1.00001;
    private static final double MARGIN = 1.1;
    private static final double SHARP_TOLERANCE = 1e-9;

    private final GoalSolves run;
    private final int target;
    private final int minSize;
    private @Nullable SolvedLambda best;
    private double tolerance;
    private double tooMany;
    private double tooFew = Double.POSITIVE_INFINITY;

    public CountSearch(GoalSolves run, int target) {
        this.run = run;
        this.target = target;
        tolerance = run.tolerance();
        minSize = run.recipe().minSize();
    }

    @Override
    Answer search() {
        SolvedLambda trial = probe(GoalSolves.rounded(scoutedLambda()));
        double stride = Scout.RATIO;
        double smallest = SMALLEST_SHARE * trial.lambda();
        while (trial.mostLater(minSize) < target && trial.lambda() > 0 && run.mayGoOn()) {
            tooFew = trial.lambda();
            trial = probe(trial.lambda() > smallest ? GoalSolves.rounded(trial.lambda() / stride) : 0);
            stride = Math.min(4, stride * stride);
        }
        stride = Scout.RATIO;
        while (trial.mostLater(minSize) >= target && trial.lambda() > 0 && !settled(trial) && !run.isLast(trial)) {
            trial = probe(GoalSolves.rounded(stride * trial.lambda()));
            stride = Math.min(2, stride * stride);
        }
        SolvedLambda found = bisect(better(trial), COARSE_BRACKET);
        if (miss(found) > 0) {
            // At a loose tolerance, clusters on the point of fusing come and go with the starting point.
            tolerance = Math.min(tolerance, SHARP_TOLERANCE);
            tooMany /= MARGIN;
            tooFew *= MARGIN;
            found = bisect(found, FINE_BRACKET);
        }
        // Only the ends of the path prove that a count cannot be had.
        boolean beyond = miss(found) > 0
                && (target > run.model().graph().nodes().count()
                        || (minSize == 1
                                && !run.model().graph().edges().isCutBy(found.partition())
                                && target < found.groups()));
        String reason = !run.mayGoOn()
                ? "the time limit ended the search for"
                : beyond ? "no lambda gives" : "the search found no lambda with";
        return run.publish(
                found,
                miss(found) == 0
                        ? null
                        : "%s exactly %d clusters; the nearest count is %d"
                                .formatted(reason, target, found.count(minSize)));
    }

    /** That of the last scouted level with enough clusters, whose clusters the first solve starts from. */
    private double scoutedLambda() {
        List<Level> levels = run.scout().levels();
        Graph graph = run.model().graph();
        Level chosen = levels.stream()
                .filter(level -> Arrays.stream(graph.sizes(level.clusters()))
                                .filter(size -> size >= minSize)
                                .count()
                        >= target)
                .reduce((earlier, later) -> later)
                .orElse(levels.get(0));
        if (!run.model().isWarm()) {
            run.model().path().startFrom(chosen.clusters());
        }
        return chosen.lambda();
    }

    private SolvedLambda bisect(SolvedLambda nearest, double narrowest) {
        SolvedLambda found = nearest;
        while (miss(found) > 0
                && tooMany > 0
                && Double.isFinite(tooFew)
                && tooFew > narrowest * tooMany
                && run.mayGoOn()) {
            found = better(probe(Math.sqrt(tooMany * tooFew)));
        }
        return found;
    }

    private boolean settled(SolvedLambda trial) {
        return miss(trial) == 0 && trial.groups() == target;
    }

    private SolvedLambda probe(double lambda) {
        SolvedLambda trial = run.solve(lambda, tolerance);
        int count = trial.count(minSize);
        if (count > target && lambda > tooMany) {
            tooMany = lambda;
            tooFew = tooFew > lambda ? tooFew : Double.POSITIVE_INFINITY;
        } else if (count < target && lambda > tooMany) {
            tooFew = Math.min(tooFew, lambda);
        }
        best = better(trial);
        return trial;
    }

    /** Certified before uncertified, then the nearer count, then the higher count, then the larger λ. */
    private SolvedLambda better(SolvedLambda trial) {
        if (best == null) {
            return trial;
        }
        if ((trial.ending() == Ending.OPTIMAL) != (best.ending() == Ending.OPTIMAL)) {
            return trial.ending() == Ending.OPTIMAL ? trial : best;
        }
        Comparator<SolvedLambda> order = Comparator.comparingInt(this::miss)
                .thenComparingInt(other -> -other.count(minSize))
                .thenComparingDouble(other -> -other.lambda());
        return order.compare(trial, best) < 0 ? trial : best;
    }

    private int miss(SolvedLambda trial) {
        return Math.abs(trial.count(minSize) - target);
    }
}
