package dev.sluice.groups.engine;

import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.RowChange;
import dev.sluice.groups.track.Followed;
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
    private int[] settled = {};

    /**
     * For the rows as they are, which are in their order of arrival.
     *
     * @param settled by key, as far as it is known
     * @param names by key, or −1
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Now(int[] groups, int[] settled, int[] names) {
        /** A node of several rows is as old as its first. */
        Followed onNodesOf(Graph graph) {
            int[] groupOfNode = new int[graph.nodes().count()];
            double[] recency = new double[groupOfNode.length];
            Arrays.fill(groupOfNode, NEW);
            for (int row = groups.length - 1; row >= 0; row--) {
                int node = graph.nodeOfRow()[row];
                groupOfNode[node] = Math.max(groupOfNode[node], groups[row]);
                recency[node] = (row + 0.5) / groups.length;
            }
            return new Followed(groupOfNode, recency, settled, names);
        }
    }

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

    /** Each row has a name or −1, unless none has any. */
    Now now(int[] nameOfRow) {
        int[] groups = now();
        int bound = Math.max(settled.length, 1 + Arrays.stream(groups).max().orElse(0));
        return new Now(groups, Arrays.copyOf(settled, bound), Followed.names(groups, nameOfRow, bound));
    }

    /** Keeps nothing of the changes but their outcome. */
    void compact() {
        int[] groups = now();
        reset(() -> groups, settled);
    }

    /** Starts anew from an answer for the rows as they are. */
    void reset(Supplier<int[]> groups, int[] settledByKey) {
        settled = settledByKey;
        answered = groups;
        pending.clear();
        pendingRows = 0;
    }
}
