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

/** A cold {@code find} beside the updates. It builds a {@link LiveFind}, which catches up with them and takes over. */
final class Review {
    private static final int MOST_ROUNDS = 3;

    final FutureTask<Optional<LiveFind>> task;
    /** The changes that its result has yet to take. */
    private final Queue<RowChange> missed = new ConcurrentLinkedQueue<>();

    Review(DataRows rows, int[] groups, Recipe recipe, int count) {
        task = new FutureTask<>(() -> {
            ColdFind cold = ColdFind.of(rows, recipe, count);
            return LiveFind.of(cold, groups, true, recipe, new Work()).filter(late -> catchesUp(late, recipe));
        });
    }

    void miss(List<RowChange> changes) {
        missed.addAll(changes);
    }

    /**
     * Its result, in which each row keeps the given group unless the review replaced or split that. Empty if it failed, which its {@link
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
        next.follower.override((row, own) -> {
            int key = keys[row];
            return key >= heirs.length
                    ? bornSince.computeIfAbsent(key, unused -> next.follower.newKey())
                    : key >= 0 && heirs[key] >= 0 && (own < 0 || lasting.contains(own)) ? heirs[key] : own;
        });
    }

    private boolean catchesUp(LiveFind late, Recipe recipe) {
        for (int round = 0; round < MOST_ROUNDS && (round == 0 || !missed.isEmpty()); round++) {
            if (!takesMissed(late, recipe) || late.solve(recipe, new Work()).isEmpty()) {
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
