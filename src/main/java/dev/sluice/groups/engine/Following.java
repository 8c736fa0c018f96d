package dev.sluice.groups.engine;

import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.RowChange;
import dev.sluice.groups.select.Grouping;
import dev.sluice.groups.track.Follower;
import dev.sluice.groups.track.Verdict;
import dev.sluice.neighbors.exact.NeighborGraph;
import dev.sluice.neighbors.incremental.LiveGraph;
import dev.sluice.solve.sieve.Ending;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Carries the groups of {@code find} from one version of the data to the next. Small changes are made in place, on a {@link
 * Track}. Once a fifth of the rows has changed, the path is looked at again beside the updates, and the track that this builds
 * catches up and takes over. A large change, or a restart, builds one at once.
 */
final class Following {
    private static final int UNKNOWN = -2;
    private static final double LOOK_AGAIN = 0.2;
    /** A look that a change forces may alter the groups if this share of the rows has changed since the last that might. */
    private static final double MAY_ALTER = 0.05;
    /** Up to so many rows a look takes no longer than a few updates, and is made at once. */
    private static final int FEW_ROWS = 2000;
    /** One look at a time in the whole process, on one thread, which bounds what looks take from the updates. */
    private static final ExecutorService LOOKS = Executors.newSingleThreadExecutor(task -> {
        Thread thread = new Thread(task, "sluice-look");
        thread.setDaemon(true);
        return thread;
    });

    /** Each row's key in the last answer, and the changes since then. */
    private Supplier<int[]> answered;

    private final List<RowChange> pending = new ArrayList<>();
    private long pendingRows;
    /** Rows that have come and gone since the groups were last open to change. */
    private long changedRows;
    /** The cold answer, until a track is built from it. */
    private @Nullable Start start;

    private @Nullable Track track;
    private @Nullable Beside beside;
    private int count = -1;
    private @Nullable Supplier<Graph> solvedOn;

    private record Start(Look look, NeighborGraph graph) {}

    /** A look under way, and the changes that its track has yet to take. */
    private record Beside(Future<Track> track, Queue<RowChange> missed) {}

    /** From each row's group: −1 for none, and −2 for a new row. */
    Following(int[] groups) {
        answered = () -> groups;
        changedRows = Arrays.stream(groups).filter(group -> group == UNKNOWN).count();
    }

    Following(Look look, Answer answer) {
        answered = answer.clusters().labels()::labels;
        startAt(look);
    }

    void note(RowChange change, int rowsAfter) {
        pending.add(change);
        int rows = change.points().count() + change.leaving();
        pendingRows += rows;
        changedRows += rows;
        if (pendingRows > rowsAfter) {
            forget();
        }
    }

    /** Each row's key. */
    int[] groups() {
        int[] groups = answered.get();
        for (RowChange change : pending) {
            int[] before = groups;
            groups = Arrays.stream(change.sources(before.length))
                    .map(row -> row < 0 ? UNKNOWN : before[row])
                    .toArray();
        }
        return groups;
    }

    /** Keeps nothing but the groups. */
    void forget() {
        int[] groups = groups();
        answered = () -> groups;
        pending.clear();
        pendingRows = 0;
        start = null;
        track = null;
        stopLooking();
    }

    void stopLooking() {
        if (beside != null) {
            beside.track.cancel(true);
            beside = null;
        }
    }

    /** That of the last answer. */
    Graph graph() {
        return Objects.requireNonNull(solvedOn).get();
    }

    /** A count of 0 is any. After a failure the next call starts from the last answer's groups. */
    Answer next(DataRows rows, Recipe recipe, int wanted) {
        if (wanted != count) {
            forget();
            count = wanted;
        }
        try {
            boolean lookNow = rows.points().count() <= FEW_ROWS && isDue(rows);
            return (lookNow ? Optional.<Answer>empty() : inPlace(rows, recipe)).orElseGet(() -> rebuilt(rows, recipe));
        } catch (RuntimeException | Error e) {
            forget();
            throw e;
        }
    }

    private boolean isDue(DataRows rows) {
        return changedRows >= LOOK_AGAIN * rows.points().count();
    }

    private Optional<Answer> inPlace(DataRows rows, Recipe recipe) {
        Work work = new Work();
        if (start != null
                && pending.stream().allMatch(change -> LiveGraph.suits(Objects.requireNonNull(start).graph, change))) {
            Grouping found = start.look.found().grouping();
            track = new Track(
                    start.look, start.graph, Verdict.fresh(found.groupOfNode(), found.cores().length, 0), recipe, work);
        }
        start = null;
        long began = System.nanoTime();
        Track current = track == null ? null : takenOver(track, recipe);
        if (current == null || !pending.stream().allMatch(change -> current.take(change, recipe))) {
            return Optional.empty();
        }
        if (beside != null) {
            beside.missed.addAll(pending);
        }
        work.graphNanos += System.nanoTime() - began;
        Optional<Answer> answer = solve(current, rows, recipe, work);
        if (answer.isPresent() && beside == null && isDue(rows)) {
            lookBeside(rows, recipe.onOneThread());
        }
        return answer;
    }

    private Answer rebuilt(DataRows rows, Recipe recipe) {
        forget();
        boolean mayAlter = changedRows >= MAY_ALTER * rows.points().count();
        changedRows = mayAlter ? 0 : changedRows;
        Look look = Look.at(Look.Ground.of(rows, recipe), recipe, count);
        Work work = look.run().work();
        Optional<Answer> followed =
                trackOf(look, groups(), mayAlter, recipe, work).flatMap(built -> solve(built, rows, recipe, work));
        return followed.orElseGet(() -> {
            Answer cold = look.answer(() -> rows);
            answered = cold.clusters().labels()::labels;
            solvedOn = look.run().model()::graph;
            startAt(look);
            return cold;
        });
    }

    private Optional<Answer> solve(Track current, DataRows rows, Recipe recipe, Work work) {
        return current.solve(recipe, work)
                .filter(shown -> count == 0 ? shown.keys().length > 0 : shown.keys().length == count)
                .map(shown -> {
                    track = current;
                    answered = () -> Arrays.stream(shown.labels().labels())
                            .map(label -> label < 0 ? label : shown.keys()[label])
                            .toArray();
                    pending.clear();
                    pendingRows = 0;
                    solvedOn = current.follower.sieve().graph()::snapshot;
                    return current.answer(shown, rows, work);
                });
    }

    private void startAt(Look look) {
        count = look.count();
        NeighborGraph graph = followable(look);
        start = graph == null ? null : new Start(look, graph);
    }

    /** Null if the look is too small, too rough or on the user's own edges. */
    private static @Nullable NeighborGraph followable(Look look) {
        NeighborGraph graph = look.run().model().neighbors();
        boolean sound =
                look.found().warnings().isEmpty() && look.found().trial().ending() == Ending.OPTIMAL;
        return graph != null
                        && sound
                        && graph.graph().nodes().count() > 2 * graph.rule().neighbors() + 2
                ? graph
                : null;
    }

    private static Optional<Track> trackOf(Look look, int[] groupOfRow, boolean mayAlter, Recipe recipe, Work work) {
        return Optional.ofNullable(followable(look)).map(graph -> {
            int[] followed = new int[graph.graph().nodes().count()];
            Arrays.fill(followed, UNKNOWN);
            int[] nodeOfRow = graph.graph().nodeOfRow();
            IntStream.range(0, nodeOfRow.length)
                    .forEach(row -> followed[nodeOfRow[row]] = Math.max(followed[nodeOfRow[row]], groupOfRow[row]));
            int bound = Math.max(0, 1 + Arrays.stream(groupOfRow).max().orElse(0));
            Grouping fresh = look.found().grouping();
            Verdict.Licence licence =
                    !mayAlter ? Verdict.Licence.HOLD : look.count() > 0 ? Verdict.Licence.WHOLE : Verdict.Licence.ANY;
            Verdict verdict = Verdict.of(
                    followed,
                    bound,
                    fresh,
                    look.rule(),
                    licence,
                    look.run().model().parallel());
            boolean fits = look.count() == 0 || verdict.count() == look.count();
            return new Track(
                    look,
                    graph,
                    fits ? verdict : Verdict.fresh(fresh.groupOfNode(), fresh.cores().length, bound),
                    recipe,
                    work);
        });
    }

    private void lookBeside(DataRows rows, Recipe recipe) {
        int[] groups = groups();
        int wanted = count;
        Queue<RowChange> missed = new ConcurrentLinkedQueue<>();
        changedRows = 0;
        beside = new Beside(
                LOOKS.submit(() -> {
                    Look look = Look.at(Look.Ground.of(rows, recipe), recipe, wanted);
                    return caughtUp(
                            trackOf(look, groups, true, recipe, new Work()).orElseThrow(), missed, recipe);
                }),
                missed);
    }

    /** Throws {@link NoSuchElementException} if it cannot. */
    private static Track caughtUp(Track late, Queue<RowChange> missed, Recipe recipe) {
        for (int round = 0; round < 3 && (round == 0 || !missed.isEmpty()); round++) {
            takeAll(late, missed, recipe);
            Follower.Shown unused = late.solve(recipe, new Work()).orElseThrow();
        }
        return late;
    }

    private static void takeAll(Track late, Queue<RowChange> missed, Recipe recipe) {
        for (int left = missed.size(); left > 0; left--) {
            if (!late.take(missed.remove(), recipe)) {
                throw new NoSuchElementException();
            }
        }
    }

    /** The track of a look that has ended, in which every row keeps its group unless the look replaced or split that. */
    private Track takenOver(Track current, Recipe recipe) {
        Beside ended = beside;
        if (ended == null || !ended.track.isDone()) {
            return current;
        }
        beside = null;
        try {
            Track next = ended.track.get();
            takeAll(next, ended.missed, recipe);
            int[] keys = answered.get();
            int[] heirs = next.verdict.heirOfKey();
            Set<Integer> lasting = Arrays.stream(heirs).boxed().collect(Collectors.toSet());
            Map<Integer, Integer> bornSince = new HashMap<>();
            next.follower.override((row, own) -> {
                int key = keys[row];
                return key >= heirs.length
                        ? bornSince.computeIfAbsent(key, unused -> next.follower.newKey())
                        : key >= 0 && heirs[key] >= 0 && (own < 0 || lasting.contains(own)) ? heirs[key] : own;
            });
            return next;
        } catch (ExecutionException | NoSuchElementException e) {
            // The track goes on until its room is used up, and a failure that lasts then shows.
            return current;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the solve was interrupted");
        }
    }
}
