package dev.sluice.cluster;

import dev.sluice.find.Candidate;
import dev.sluice.find.Grouping;
import dev.sluice.find.Level;
import dev.sluice.find.Ranking;
import dev.sluice.find.Scout;
import dev.sluice.find.Terrain;
import dev.sluice.flow.Budget;
import dev.sluice.graph.Graph;
import dev.sluice.graph.Partition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Scouts the path, ranks the answers on it, and certifies only the one that it publishes. */
final class FindSearch extends OneResult {
    /** A certified answer, or one at a kept λ, may fall short of the best scouted one by this share of its merit. */
    private static final double SLACK = 0.05;

    /** Once this share of the rows has changed, a kept λ is held against the whole path again. */
    private static final double MOST_CHANGE = 0.1;

    /** An alternative has at least half the merit of the best answer. */
    private static final double ALTERNATIVE_SLACK = 0.5;

    private static final int MOST_SOLVES = 4;
    private static final int MOST_ALTERNATIVES = 3;

    private final GoalSolves run;
    private final WarmGraph model;
    private final int count;
    private final double keptLambda;
    private boolean complete = true;

    private record Certified(SolvedLambda trial, Candidate answer) {}

    /** A count of 0 is any, and a λ of 0 is none. */
    FindSearch(GoalSolves run, int count, double keptLambda) {
        this.run = run;
        this.count = count;
        this.keptLambda = keptLambda;
        model = run.model();
    }

    @Override
    Clustering search() {
        Graph graph = model.graph();
        Terrain terrain = run.explore(1, budgets -> new Terrain(graph, model.spacing(), model.parallel()));
        Ranking ranking = run.explore(
                1, budgets -> new Ranking(terrain, count, run.options().minSize()));
        Certified kept = keptLambda > 0 ? certify(keptLambda, ranking) : null;
        FindMemory.Found last = model.findMemory.found;
        if (kept != null && last != null && stillFits(kept.answer, last)) {
            return publish(kept, terrain, last.alternatives());
        }
        List<Candidate> ranked = scout(ranking);
        Candidate best = ranked.get(0);
        Certified chosen = kept != null && isAsGood(kept.answer, best) ? kept : certifyBest(ranked, ranking);
        List<Clustering.Alternative> alternatives = alternatives(ranked, chosen.answer.count());
        model.findMemory.found = complete ? new FindMemory.Found(count, chosen.answer, alternatives) : null;
        model.findMemory.changedRows = 0;
        return publish(chosen, terrain, alternatives);
    }

    private boolean stillFits(Candidate answer, FindMemory.Found last) {
        return last.count() == count
                && last.answer().level().lambda() == keptLambda
                && model.findMemory.changedRows < MOST_CHANGE * model.graph().nodeOfRow().length
                && isAsGood(answer, last.answer());
    }

    private static boolean isAsGood(Candidate answer, Candidate standard) {
        return answer.count() == standard.count()
                && answer.rivals(standard, SLACK)
                && answer.held() > standard.held() / 2;
    }

    private List<Candidate> scout(Ranking ranking) {
        Scout.Walk walk = run.scout();
        List<Level> levels = new ArrayList<>(walk.levels());
        if (count > levels.get(0).clusters().count()) {
            levels.add(
                    0, new Level(0, Partition.singletons(model.graph().nodes().count())));
        }
        return run.explore(GoalSolves.SCOUTING_TIME, budgets -> {
            Budget budget = budgets.get();
            List<Candidate> ranked = ranking.of(levels, budget);
            complete = walk.complete() && !budget.outOfTime();
            return ranked;
        });
    }

    /** The optimum can differ from the scouted level, and then the next best levels get their turn. */
    private Certified certifyBest(List<Candidate> ranked, Ranking ranking) {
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
                Certified found = certify(GoalSolves.rounded(proposed.level().lambda()), ranking);
                best = best == null || isBetter(found, best) ? found : best;
                if (isAsGood(found.answer, proposed) && found.trial.status() == Status.OPTIMAL) {
                    break;
                }
            }
        }
        return Objects.requireNonNull(best);
    }

    private static boolean isBetter(Certified one, Certified other) {
        boolean optimal = one.trial.status() == Status.OPTIMAL;
        return optimal == (other.trial.status() == Status.OPTIMAL) ? one.answer.rivals(other.answer, 0) : optimal;
    }

    private Certified certify(double lambda, Ranking ranking) {
        SolvedLambda trial = run.solve(lambda);
        Level level = new Level(lambda, trial.partition());
        return new Certified(
                trial,
                run.explore(
                        1, budgets -> ranking.of(List.of(level), budgets.get()).get(0)));
    }

    /** The best answer for each other count. Given a count there are none. */
    private static List<Clustering.Alternative> alternatives(List<Candidate> ranked, int chosenCount) {
        Set<Integer> counts = new HashSet<>(Set.of(chosenCount));
        return ranked.stream()
                .filter(other ->
                        other.allReal() && other.rivals(ranked.get(0), ALTERNATIVE_SLACK) && counts.add(other.count()))
                .limit(MOST_ALTERNATIVES)
                .map(other -> new Clustering.Alternative(
                        other.count(), GoalSolves.rounded(other.level().lambda())))
                .toList();
    }

    private Clustering publish(Certified chosen, Terrain terrain, List<Clustering.Alternative> alternatives) {
        Candidate answer = chosen.answer;
        List<String> warnings = new ArrayList<>();
        if (!complete) {
            warnings.add("a limit cut the search short, so there may be a better answer than this");
        } else if (answer.count() < count) {
            warnings.add("%d clusters were asked for, but the data has only %d distinct points"
                    .formatted(count, answer.count()));
        } else if (count > 1 && !Ranking.isSound(answer)) {
            warnings.add(
                    "the data does not have %d groups of any size; the smallest of these are little more than strays"
                            .formatted(count));
        }
        Grouping grouping = run.explore(
                1, budgets -> terrain.attachAllButOutliers(answer.level().clusters(), answer.cores()));
        return run.publish(chosen.trial, grouping, alternatives, warnings);
    }
}
