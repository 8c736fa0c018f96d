package dev.sluice.groups.engine;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.graph.Partition;
import dev.sluice.groups.select.Candidate;
import dev.sluice.groups.select.Grouping;
import dev.sluice.groups.select.Level;
import dev.sluice.groups.select.Pull;
import dev.sluice.groups.select.Rule;
import dev.sluice.groups.select.Scout;
import dev.sluice.neighbors.embedding.Wide;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.sieve.Ending;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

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
    private final Wide.Kind kind;
    private final int count;
    private final Rule rule;
    private final List<Candidate> ranked;
    private final List<Level> levels = new ArrayList<>();
    private boolean complete = true;

    /** A certified level, the model that it was solved on, what it offers, and the scouted levels below it. */
    record Found(
            WarmGraph model,
            SolvedLambda trial,
            Candidate answer,
            Grouping grouping,
            List<Partition> finer,
            List<Answer.Other> alternatives,
            List<String> warnings) {}

    private record Certified(WarmGraph model, SolvedLambda trial, Candidate answer) {}

    /** A count of 0 is any. */
    FindSearch(GoalSolves run, Rule rule, Wide.Kind kind, int count) {
        this.run = run;
        this.rule = rule;
        this.kind = kind;
        this.count = count;
        model = run.model();
        ranked = scout();
    }

    /** The answer that the scouted path promises. */
    Candidate promised() {
        return ranked.get(0);
    }

    Found search() {
        Activity.begin("certifying", 0);
        // The scouted levels decide which parts need another λ, so that only one problem is solved.
        double lambda = promised().level().lambda();
        Optional<Pull> splitting = run.explore(1, budgets -> rule.splitting(promised(), levels, model.parallel()));
        Optional<WarmGraph> uneven = splitting.map(pull -> model.reweighted(pull.factor(), run.recipe()));
        Candidate scouted =
                splitting.map(pull -> offer(new Level(lambda, pull.expected()))).orElse(promised());
        Optional<Found> joined = join(uneven.orElse(model), scouted);
        if (joined.isPresent()) {
            return joined.get();
        }
        Certified best = uneven.flatMap(problem -> certifyIfReal(problem, scouted.level()))
                .orElseGet(this::certifyBest);
        // Groups that only the optimum has may be pieces too.
        Optional<Found> joinedLate =
                best.answer.count() > scouted.count() ? join(best.model, best.answer) : Optional.empty();
        return joinedLate.orElseGet(() -> found(best, attach(best.answer)));
    }

    private Found found(Certified chosen, Grouping grouping) {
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
        return new Found(
                chosen.model,
                chosen.trial,
                answer,
                grouping,
                levels.stream()
                        .filter(level -> level.lambda() < answer.level().lambda())
                        .map(Level::clusters)
                        .toList(),
                alternatives(answer.count()),
                warnings);
    }

    private List<Candidate> scout() {
        int nodes = model.graph().nodes().count();
        int size = Math.min(WIDE_CLUSTER_SIZE, Math.max(1, rule.leastGroup() / 2));
        Scout.Walk walk = kind == Wide.Kind.NARROW
                ? run.scout()
                : run.scout(Math.max(
                        Math.max(WIDE_CLUSTERS, 8 * count),
                        Math.min(nodes / size, Math.max(MOST_WIDE_CLUSTERS, nodes / 8 / size))));
        levels.addAll(walk.levels());
        if (count > levels.get(0).clusters().count() || kind == Wide.Kind.REPEATED) {
            levels.add(0, new Level(0, Partition.singletons(nodes)));
        }
        Activity.begin("ranking the levels", 0);
        return run.explore(GoalSolves.SCOUTING_TIME, budgets -> {
            Budget budget = budgets.get();
            List<Candidate> offers = rule.rank(levels, budget);
            complete = walk.complete() && !budget.outOfTime();
            return kind == Wide.Kind.NARROW && nodes > walk.mostNodes() ? aStepLater(offers) : offers;
        });
    }

    /**
     * Paired nodes fuse early, so an answer's first λ can be that of its last large fusion, which is by far the hardest to
     * certify. Where the answer lasts to the scout's next λ, that one leads.
     */
    private List<Candidate> aStepLater(List<Candidate> offers) {
        Candidate first = offers.get(0);
        double later = first.level().lambda() * Scout.RATIO;
        Level then = levels.stream()
                .filter(level -> level.lambda() <= later)
                .reduce(first.level(), (earlier, level) -> level);
        Stream<Candidate> lasting = offers.stream()
                .filter(offer -> offer.level().lambda() == then.lambda() && offer.isSameAnswerAs(first))
                .map(offer -> offer.at(later));
        return Stream.concat(lasting, offers.stream()).toList();
    }

    /** The optimum can differ from the scouted level, and then the next best levels get their turn. */
    private Certified certifyBest() {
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
                Certified found = certify(model, proposed.level());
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

    /** The optimum in which the pieces of each subject fuse, if there are any and that gives real groups. */
    private Optional<Found> join(WarmGraph problem, Candidate pieces) {
        Level apart = pieces.level();
        return run.explore(1, budgets -> rule.joining(pieces, model.parallel()))
                .flatMap(pull -> certifyIfReal(
                        problem.reweighted(pull.factor(), run.recipe()), new Level(apart.lambda(), pull.expected())))
                .map(joined -> {
                    // A large subject would outvote the small ones for their strays.
                    Grouping grouping = attach(joined.answer)
                            .withStraysOf(
                                    attach(pieces),
                                    apart.clusters(),
                                    joined.answer.level().clusters());
                    return found(joined, grouping);
                });
    }

    private Grouping attach(Candidate answer) {
        return run.explore(1, budgets -> rule.attach(answer, model.parallel()));
    }

    private Candidate offer(Level level) {
        return run.explore(
                1, budgets -> rule.rank(List.of(level), budgets.get()).get(0));
    }

    private Optional<Certified> certifyIfReal(WarmGraph problem, Level expected) {
        return Optional.of(certify(problem, expected))
                .filter(found -> found.answer.isSound() && found.trial.ending() == Ending.OPTIMAL);
    }

    private Certified certify(WarmGraph problem, Level expected) {
        problem.path().restartFrom(expected.clusters());
        SolvedLambda trial = run.solve(problem, GoalSolves.rounded(expected.lambda()), run.tolerance());
        return new Certified(problem, trial, offer(new Level(trial.lambda(), trial.partition())));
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
