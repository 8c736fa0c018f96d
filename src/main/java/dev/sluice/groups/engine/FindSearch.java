package dev.sluice.groups.engine;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.graph.Partition;
import dev.sluice.groups.select.Candidate;
import dev.sluice.groups.select.CommunityRule;
import dev.sluice.groups.select.DensityRule;
import dev.sluice.groups.select.Grouping;
import dev.sluice.groups.select.Level;
import dev.sluice.groups.select.MeasuredGraph;
import dev.sluice.groups.select.Rule;
import dev.sluice.groups.select.Scout;
import dev.sluice.neighbors.embedding.WideGraph;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.sieve.Ending;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Scouts the path, ranks the answers on it, and certifies only the one that it publishes. */
final class FindSearch {
    /** A certified answer may fall short of the best scouted one by this share of its merit. */
    private static final double SLACK = 0.05;
    /** An alternative has at least this share of the merit of the best answer. */
    private static final double ALTERNATIVE_MERIT = 0.5;
    /** Counts within this factor of each other are one scale, and among dozens of groups within a factor of two. */
    private static final double OTHER_SCALE = 1.5;
    /** Wide data's path is scouted from at least so many clusters, or else from clusters of about so many points. */
    private static final int WIDE_CLUSTERS = 1000;

    private static final int WIDE_CLUSTER_SIZE = 4;
    private static final int MOST_WIDE_CLUSTERS = 8000;
    private static final int MOST_SOLVES = 4;

    private final GoalSolves run;
    private final WarmGraph model;
    private final @Nullable WideGraph wide;
    private final int count;
    private final Rule rule;
    private final List<Candidate> ranked;
    private boolean complete = true;

    /** A certified level, and what it offers. */
    record Found(
            SolvedLambda trial,
            Candidate answer,
            Grouping grouping,
            List<Answer.Other> alternatives,
            List<String> warnings) {}

    private record Certified(SolvedLambda trial, Candidate answer) {}

    /** A count of 0 is any. For wide data the solves are on its graph. */
    FindSearch(GoalSolves run, @Nullable WideGraph wide, int count) {
        this.run = run;
        this.wide = wide;
        this.count = count;
        model = run.model();
        int least = run.recipe().minSize();
        rule = run.explore(
                1,
                budgets -> wide != null
                        ? new CommunityRule(wide, count, least, model.parallel())
                        : new DensityRule(
                                new MeasuredGraph(model.graph(), model.spacing(), model.parallel()), count, least));
        ranked = scout();
    }

    Rule rule() {
        return rule;
    }

    Found search() {
        Certified chosen = certifyBest();
        Candidate answer = chosen.answer;
        List<String> warnings = new ArrayList<>();
        if (!complete) {
            warnings.add("a limit cut the search short, so there may be a better answer than this");
        } else if (answer.count() < count) {
            warnings.add("%d clusters were asked for, but the data has only %d distinct points"
                    .formatted(count, answer.count()));
        } else if (count > 1 && !answer.isSound()) {
            warnings.add(
                    "the data does not have %d groups of any size; the smallest of these are little more than strays"
                            .formatted(count));
        }
        Grouping grouping = run.explore(1, budgets -> rule.attach(answer, model.parallel()));
        return new Found(chosen.trial, answer, grouping, alternatives(answer.count()), warnings);
    }

    private List<Candidate> scout() {
        int nodes = model.graph().nodes().count();
        int size = Math.min(WIDE_CLUSTER_SIZE, Math.max(1, rule.leastGroup() / 2));
        Scout.Walk walk = wide == null
                ? run.scout()
                : run.scout(Math.max(
                        Math.max(WIDE_CLUSTERS, 8 * count),
                        Math.min(nodes / size, Math.max(MOST_WIDE_CLUSTERS, nodes / 8 / size))));
        List<Level> levels = new ArrayList<>(walk.levels());
        if (count > levels.get(0).clusters().count()) {
            levels.add(0, new Level(0, Partition.singletons(nodes)));
        }
        Activity.begin("ranking the levels", 0);
        return run.explore(GoalSolves.SCOUTING_TIME, budgets -> {
            Budget budget = budgets.get();
            List<Candidate> offers = rule.rank(levels, budget);
            complete = walk.complete() && !budget.outOfTime();
            return offers;
        });
    }

    /** The optimum can differ from the scouted level, and then the next best levels get their turn. */
    private Certified certifyBest() {
        Activity.begin("certifying", 0);
        Certified best = null;
        Set<Double> tried = new HashSet<>();
        for (Candidate proposed : ranked) {
            if (best != null
                    && (isAsGood(best.answer, proposed)
                            || !proposed.rivals(best.answer, SLACK)
                            || tried.size() == MOST_SOLVES
                            || !run.mayGoOn())) {
                break;
            }
            if (tried.add(proposed.level().lambda())) {
                model.path().restartFrom(proposed.level().clusters());
                Certified found = certify(GoalSolves.rounded(proposed.level().lambda()));
                best = best == null || isBetter(found, best) ? found : best;
                if (isAsGood(found.answer, proposed) && found.trial.ending() == Ending.OPTIMAL) {
                    break;
                }
            }
        }
        return Objects.requireNonNull(best);
    }

    /** Among dozens of groups, a few more or fewer are the same answer. */
    private static boolean isAsGood(Candidate answer, Candidate standard) {
        boolean sameCount = answer.count() == standard.count() || Math.min(answer.count(), standard.count()) >= 20;
        return sameCount && answer.rivals(standard, SLACK) && answer.held() > standard.held() / 2;
    }

    private static boolean isBetter(Certified one, Certified other) {
        boolean optimal = one.trial.ending() == Ending.OPTIMAL;
        return optimal == (other.trial.ending() == Ending.OPTIMAL) ? one.answer.rivals(other.answer, 0) : optimal;
    }

    private Certified certify(double lambda) {
        SolvedLambda trial = run.solve(lambda);
        Level level = new Level(lambda, trial.partition());
        return new Certified(
                trial,
                run.explore(
                        1, budgets -> rule.rank(List.of(level), budgets.get()).get(0)));
    }

    /** The best answer on a coarser scale, and the best on a finer one, the better first. Given a count there are none. */
    private List<Answer.Other> alternatives(int chosen) {
        double scale = chosen < 20 ? OTHER_SCALE : 2;
        Set<Boolean> sides = new HashSet<>();
        return ranked.stream()
                .filter(other -> other.allReal() && other.rivals(ranked.get(0), 1 - ALTERNATIVE_MERIT))
                .filter(other -> Math.max(other.count(), chosen) >= scale * Math.min(other.count(), chosen))
                .filter(other -> sides.add(other.count() > chosen))
                .map(other -> new Answer.Other(
                        other.count(), GoalSolves.rounded(other.level().lambda())))
                .toList();
    }
}
