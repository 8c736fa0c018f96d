package dev.sluice.groups.engine;

import dev.sluice.core.graph.RowChange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** Each row's group in the last answer, and the changes of the rows since then. */
final class RowGroups {
    /** The group of a row that has come since. */
    static final int NEW = -2;

    private Supplier<int[]> answered;
    private final List<RowChange> pending = new ArrayList<>();
    private long pendingRows;

    /** A row's group is −1 for none, or {@link #NEW}. */
    RowGroups(Supplier<int[]> answered) {
        this.answered = answered;
    }

    void note(RowChange change) {
        pending.add(change);
        pendingRows += change.points().count() + change.leaving();
    }

    List<RowChange> pending() {
        return pending;
    }

    /** The rows that have come and gone. */
    long pendingRows() {
        return pendingRows;
    }

    /** For the rows of the last answer. */
    int[] answered() {
        return answered.get();
    }

    /** For the rows as they are. */
    int[] now() {
        int[] groups = answered.get();
        for (RowChange change : pending) {
            int[] before = groups;
            groups = Arrays.stream(change.sources(before.length))
                    .map(row -> row < 0 ? NEW : before[row])
                    .toArray();
        }
        return groups;
    }

    /** Starts anew from an answer for the rows as they are. */
    void reset(Supplier<int[]> groups) {
        answered = groups;
        pending.clear();
        pendingRows = 0;
    }
}
