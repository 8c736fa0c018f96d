package dev.sluice.groups.engine;

import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.RowChange;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.neighbors.incremental.LiveGraph;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries the groups of {@code find} from one version of the data to the next. Small changes are made in place, by a {@link
 * LiveFind}. Once a fifth of the rows has changed, a {@link Review} builds the next one. A large change, or a restart, builds it at once.
 */
final class Following {
    private static final double REVIEW_AFTER = 0.2;
    /** A cold find that a change forces may alter the groups if this share of the rows has changed since the last that might. */
    private static final double MAY_ALTER = 0.05;
    /** Up to so many rows a review takes no longer than a few updates, and is made at once. */
    private static final int FEW_ROWS = 2000;

    private final RowGroups groups;
    /** Rows that have come, or gone if those are more, since the groups were last open to change. */
    private long changedRows;
    /** The cold answer, until it is followed. */
    private @Nullable Start start;

    private @Nullable LiveFind live;
    private @Nullable Review review;
    private int count = -1;
    private Host host = Host.NONE;
    /** Whether the groups are those of another goal. */
    private boolean replaces;

    private @Nullable Supplier<Graph> solvedOn;

    /** The graph is taken at once, since the cold find's model may go on changing. */
    private record Start(ColdFind cold, NeighborGraph graph) {
        static @Nullable Start at(ColdFind cold) {
            return cold.followable().map(graph -> new Start(cold, graph)).orElse(null);
        }
    }

    /** From each row's group: −1 for none, and −2 for a new row. */
    Following(int[] groupOfRow) {
        groups = new RowGroups(() -> groupOfRow);
        changedRows = Arrays.stream(groupOfRow)
                .filter(group -> group == RowGroups.NEW)
                .count();
    }

    Following(ColdFind cold, Answer answer) {
        groups = new RowGroups(answer.clusters().labels()::labels);
        groups.reset(
                answer.clusters().labels()::labels, answer.clusters().labels().counts());
        count = cold.count();
        start = Start.at(cold);
    }

    void note(RowChange change, int rowsAfter) {
        groups.note(change);
        changedRows += Math.max(change.points().count(), change.leaving());
        if (groups.pendingRows() > rowsAfter) {
            forget();
        }
    }

    /** Each row's key. */
    int[] groups() {
        return groups.now();
    }

    /** Keeps nothing but the groups. */
    void forget() {
        groups.compact();
        start = null;
        live = null;
        cancelReview();
    }

    void cancelReview() {
        if (review != null) {
            review.task.cancel(true);
            review = null;
        }
    }

    /** That of the last answer. */
    Graph graph() {
        return Objects.requireNonNull(solvedOn).get();
    }

    /** A count of 0 is any. After a failure the next call starts from the last answer's groups. */
    Answer next(DataRows rows, Recipe recipe, int wanted, Host given) {
        host = given;
        replaces |= given.goalIsNew() || (wanted != count && count >= 0);
        if (wanted != count || replaces) {
            forget();
            count = wanted;
        }
        try {
            Optional<Answer> answer =
                    rows.points().count() <= FEW_ROWS && isDue(rows) ? Optional.empty() : inPlace(rows, recipe);
            if (answer.isPresent() && review == null && isDue(rows)) {
                Review begun = new Review(rows, groups.now(host.nameOfRow().get()), recipe.onOneThread(), count);
                if (host.reviewer().offer(begun.task)) {
                    review = begun;
                    changedRows = 0;
                }
            }
            Answer next = answer.orElseGet(() -> rebuilt(rows, recipe));
            replaces = false;
            return next;
        } catch (RuntimeException | Error e) {
            forget();
            throw e;
        }
    }

    private boolean isDue(DataRows rows) {
        boolean unfinished = live != null && live.regrouping.unfinished();
        return changedRows
                >= (unfinished ? REVIEW_AFTER / 2 : REVIEW_AFTER)
                        * rows.points().count();
    }

    private Optional<Answer> inPlace(DataRows rows, Recipe recipe) {
        Work work = new Work();
        Start first = start;
        start = null;
        if (first != null && groups.pending().stream().allMatch(change -> LiveGraph.suits(first.graph, change))) {
            live = LiveFind.of(first.cold, first.graph, recipe, work);
        }
        long began = System.nanoTime();
        // Updates that outrun a review wait for it, or else the groups would depend on their pace.
        if (review != null && (review.task.isDone() || isDue(rows))) {
            if (!review.isOutdated(groups.now(host.nameOfRow().get()).names())) {
                live = review.takeOver(groups.answered(), recipe).orElse(live);
            }
            review.task.cancel(true);
            review = null;
        }
        LiveFind current = live;
        if (current == null || !groups.pending().stream().allMatch(change -> current.take(change, recipe))) {
            return Optional.empty();
        }
        if (review != null) {
            review.miss(groups.pending());
        }
        work.graphNanos += System.nanoTime() - began;
        return solve(current, rows, recipe, work);
    }

    private Answer rebuilt(DataRows rows, Recipe recipe) {
        forget();
        boolean mayAlter = changedRows >= MAY_ALTER * rows.points().count();
        changedRows = mayAlter ? 0 : changedRows;
        ColdFind cold = ColdFind.of(rows, recipe, count);
        Work work = cold.run().work();
        LiveFind.Licence licence =
                replaces ? LiveFind.Licence.REPLACE : mayAlter ? LiveFind.Licence.REVIEW : LiveFind.Licence.HOLD;
        return LiveFind.of(cold, groups.now(host.nameOfRow().get()), licence, recipe, work)
                .flatMap(built -> solve(built, rows, recipe, work))
                .orElseGet(() -> {
                    Answer answer = cold.answer(() -> rows);
                    groups.reset(
                            answer.clusters().labels()::labels,
                            answer.clusters().labels().counts());
                    solvedOn = cold.found().model()::graph;
                    start = Start.at(cold);
                    return answer;
                });
    }

    private Optional<Answer> solve(LiveFind current, DataRows rows, Recipe recipe, Work work) {
        return current.solve(recipe, work, host.nameOfRow())
                .filter(shown -> shown.keys().length >= Math.max(1, count))
                .map(shown -> {
                    live = current;
                    groups.reset(
                            () -> Arrays.stream(shown.labels().labels())
                                    .map(label -> label < 0 ? label : shown.keys()[label])
                                    .toArray(),
                            shown.settled());
                    solvedOn = current.follower.sieve().graph()::snapshot;
                    return current.answer(shown, rows, work);
                });
    }
}
