package dev.sluice.groups.engine;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.RowChange;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A cold {@code find} beside the updates. It builds a {@link LiveFind}, which catches up with them and takes over. */
final class Review {
    private static final int MOST_ROUNDS = 3;

    final FutureTask<Optional<LiveFind>> task;
    /** By key, as they were when it began. */
    private final int[] names;
    /** The changes that its result has yet to take. */
    private final Queue<RowChange> missed = new ConcurrentLinkedQueue<>();

    Review(DataRows rows, RowGroups.Now groups, Recipe recipe, int count) {
        names = groups.names();
        task = new FutureTask<>(() -> {
            ColdFind cold = ColdFind.of(rows, recipe, count);
            return LiveFind.of(cold, groups, LiveFind.Licence.REVIEW, recipe, new Work())
                    .filter(late -> catchesUp(late, recipe));
        });
    }

    /** Whether a group has got another name since, so that a merge may be one that must not be. */
    boolean isOutdated(int[] namesNow) {
        return IntStream.range(0, Math.min(names.length, namesNow.length))
                .anyMatch(key -> namesNow[key] >= 0 && namesNow[key] != names[key]);
    }

    void miss(List<RowChange> changes) {
        missed.addAll(changes);
    }

    /**
     * Its result, in which each row keeps the given group unless the review moved it. Empty if it failed, which its {@link
     * Reviewer} has been told, or could not catch up.
     */
    Optional<LiveFind> takeOver(int[] groupOfRow, Recipe recipe) {
        try {
            Optional<LiveFind> result = task.get().filter(next -> takesMissed(next, recipe));
            result.ifPresent(next -> carryOver(groupOfRow, next));
            return result;
        } catch (ExecutionException | CancellationException e) {
            Parallel.throwIfInterrupted();
            return Optional.empty();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the solve was interrupted");
        }
    }

    private static void carryOver(int[] keys, LiveFind next) {
        int[] heirs = next.regrouping.heirOfKey();
        Set<Integer> lasting = Arrays.stream(heirs).boxed().collect(Collectors.toSet());
        Map<Integer, Integer> bornSince = new HashMap<>();
        int[] reviewed = next.reviewed;
        next.follower.override((row, node, own) -> {
            int key = keys[row];
            boolean isNew = own >= 0 && !lasting.contains(own);
            if (key >= heirs.length) {
                return bornSince.computeIfAbsent(
                        key, unused -> isNew && !bornSince.containsValue(own) ? own : next.follower.newKey());
            }
            boolean decided = isNew || (node < reviewed.length && reviewed[node] == key);
            return decided || key < 0 || heirs[key] < 0 ? own : heirs[key];
        });
    }

    private boolean catchesUp(LiveFind late, Recipe recipe) {
        for (int round = 0; round < MOST_ROUNDS && (round == 0 || !missed.isEmpty()); round++) {
            if (!takesMissed(late, recipe) || !late.catchUp(recipe)) {
                return false;
            }
        }
        return true;
    }

    private boolean takesMissed(LiveFind late, Recipe recipe) {
        for (int left = missed.size(); left > 0; left--) {
            if (!late.take(missed.remove(), recipe)) {
                return false;
            }
        }
        return true;
    }
}
