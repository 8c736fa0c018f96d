package dev.sluice.solve.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.PagedInts;
import dev.sluice.core.graph.Labelling;
import dev.sluice.neighbors.incremental.LiveRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Makes each result's {@link Labelling} from the last, and from the rows and nodes that have changed. */
public final class LiveLabels {
    private final LiveRows rows;
    private final IntUnaryOperator keyOfNode;
    private final List<Labelling.Joined> joined = new ArrayList<>();
    private @Nullable Object numbering;
    private PagedInts nodeOfSlot = PagedInts.of(0, slot -> 0);
    private PagedInts keyOfSlot = nodeOfSlot;
    private int[] rowsOfKey = {};

    public LiveLabels(LiveRows rows, IntUnaryOperator keyOfNode) {
        this.rows = rows;
        this.keyOfNode = keyOfNode;
    }

    /**
     * The labels of the rows.
     *
     * @param changed the nodes that may have another key than last time; it is emptied
     * @param labelOfKey −1 for a key without nodes
     * @param named the labels from this one on are noise
     */
    public Labelling next(IntList changed, int[] labelOfKey, int named) {
        Object identity = rows.numbering();
        if (!identity.equals(numbering)) {
            numbering = identity;
            nodeOfSlot = PagedInts.of(0, slot -> 0);
            keyOfSlot = nodeOfSlot;
            rowsOfKey = new int[0];
            joined.clear();
        }
        rowsOfKey = Arrays.copyOf(rowsOfKey, labelOfKey.length);
        joined.addAll(Collections.nCopies(rowsOfKey.length - joined.size(), Labelling.Joined.NONE));
        relabel(changed).forEach((key, slots) -> {
            Labelling.Joined all = joined.get(key).and(slots.toArray());
            joined.set(
                    key,
                    all.total() > 2 * rowsOfKey[key] ? Labelling.Joined.NONE.and(all.having(key, keyOfSlot)) : all);
        });
        return new Labelling(
                keyOfSlot, labelOfKey, rowsOfKey, named, new Labelling.Lineage(identity, List.copyOf(joined)));
    }

    /** Returns the slots that have taken each key. */
    private Map<Integer, IntList> relabel(IntList changed) {
        PagedInts now = rows.now().nodeOfSlot();
        IntList due = new IntList();
        Arrays.stream(now.changedSince(nodeOfSlot)).forEach(due::add);
        nodeOfSlot = now;
        for (int at = 0; at < changed.size(); at++) {
            for (int slot = rows.firstSlot(changed.get(at)); slot != LiveRows.NONE; slot = rows.nextSlot(slot)) {
                due.add(slot);
            }
        }
        changed.clear();
        PagedInts.Edit edit = keyOfSlot.edit(now.slots());
        Map<Integer, IntList> taken = new HashMap<>();
        for (int at = 0; at < due.size(); at++) {
            int slot = due.get(at);
            int key = now.get(slot) == PagedInts.EMPTY ? PagedInts.EMPTY : keyOfNode.applyAsInt(now.get(slot));
            int old = edit.set(slot, key);
            if (old != key && old != PagedInts.EMPTY) {
                rowsOfKey[old]--;
            }
            if (old != key && key != PagedInts.EMPTY) {
                rowsOfKey[key]++;
                taken.computeIfAbsent(key, unused -> new IntList()).add(slot);
            }
        }
        keyOfSlot = edit.done();
        return taken;
    }
}
