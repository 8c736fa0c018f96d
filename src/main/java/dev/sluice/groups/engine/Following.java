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
    /** Rows that have come and gone since the groups were last open to change. */
    private long changedRows;
    /** The cold answer, until it is followed. */
    private @Nullable Start start;

    private @Nullable LiveFind live;
    private @Nullable Review review;
    private int count = -1;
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
        count = cold.count();
        start = Start.at(cold);
    }

    void note(RowChange change, int rowsAfter) {
        groups.note(change);
        changedRows += change.points().count() + change.leaving();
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
        int[] now = groups.now();
        groups.reset(() -> now);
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
    Answer next(DataRows rows, Recipe recipe, int wanted, Reviewer reviewer) {
        if (wanted != count) {
            forget();
            count = wanted;
        }
        try {
            Optional<Answer> answer =
                    rows.points().count() <= FEW_ROWS && isDue(rows) ? Optional.empty() : inPlace(rows, recipe);
            if (answer.isPresent() && review == null && isDue(rows)) {
                Review next = new Review(rows, groups.now(), recipe.onOneThread(), count);
                if (reviewer.offer(next.task)) {
                    review = next;
                    changedRows = 0;
                }
            }
            return answer.orElseGet(() -> rebuilt(rows, recipe));
        } catch (RuntimeException | Error e) {
            forget();
            throw e;
        }
    }

    private boolean isDue(DataRows rows) {
        return changedRows >= REVIEW_AFTER * rows.points().count();
    }

    private Optional<Answer> inPlace(DataRows rows, Recipe recipe) {
        Work work = new Work();
        Start first = start;
        start = null;
        if (first != null && groups.pending().stream().allMatch(change -> LiveGraph.suits(first.graph, change))) {
            live = LiveFind.of(first.cold, first.graph, recipe, work);
        }
        long began = System.nanoTime();
        if (review != null && review.task.isDone()) {
            live = review.takeOver(groups.answered(), recipe).orElse(live);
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
        return LiveFind.of(cold, groups.now(), mayAlter, recipe, work)
                .flatMap(built -> solve(built, rows, recipe, work))
                .orElseGet(() -> {
                    Answer answer = cold.answer(() -> rows);
                    groups.reset(answer.clusters().labels()::labels);
                    solvedOn = cold.found().model()::graph;
                    start = Start.at(cold);
                    return answer;
                });
    }

    private Optional<Answer> solve(LiveFind current, DataRows rows, Recipe recipe, Work work) {
        return current.solve(recipe, work)
                .filter(shown -> count == 0 ? shown.keys().length > 0 : shown.keys().length == count)
                .map(shown -> {
                    live = current;
                    groups.reset(() -> Arrays.stream(shown.labels().labels())
                            .map(label -> label < 0 ? label : shown.keys()[label])
                            .toArray());
                    solvedOn = current.follower.sieve().graph()::snapshot;
                    return current.answer(shown, rows, work);
                });
    }
}
