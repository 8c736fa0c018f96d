package dev.sluice.live;

import dev.sluice.compute.IntList;
import dev.sluice.compute.PagedInts;
import dev.sluice.graph.Labelling;
import dev.sluice.neighbors.LiveRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes each result's {@link Labelling} from the last, and from the rows and nodes that have changed. A cluster's id is its key. */
final class LiveLabels {
    private final LiveSolution live;
    private final LiveRows rows;
    private final List<Labelling.Joined> joined = new ArrayList<>();
    private @Nullable Object numbering;
    private PagedInts nodeOfSlot = PagedInts.of(0, slot -> 0);
    private PagedInts keyOfSlot = nodeOfSlot;
    private int[] rowsOfKey = {};

    LiveLabels(LiveSolution live) {
        this.live = live;
        rows = live.graph.rows();
    }

    /** The labels are the clusters' places in their set. */
    Labelling next() {
        Object identity = rows.numbering();
        if (!identity.equals(numbering)) {
            numbering = identity;
            nodeOfSlot = PagedInts.of(0, slot -> 0);
            keyOfSlot = nodeOfSlot;
            rowsOfKey = new int[0];
            joined.clear();
        }
        rowsOfKey = Arrays.copyOf(rowsOfKey, live.byId.size());
        joined.addAll(Collections.nCopies(rowsOfKey.length - joined.size(), Labelling.Joined.NONE));
        relabel().forEach((key, slots) -> {
            Labelling.Joined all = joined.get(key).and(slots.toArray());
            joined.set(
                    key,
                    all.total() > 2 * rowsOfKey[key] ? Labelling.Joined.NONE.and(all.having(key, keyOfSlot)) : all);
        });
        int[] labelOfKey = new int[rowsOfKey.length];
        Arrays.fill(labelOfKey, -1);
        int label = 0;
        for (Cluster cluster : live.clusters) {
            labelOfKey[cluster.id] = label++;
        }
        return new Labelling(
                keyOfSlot, labelOfKey, rowsOfKey, label, new Labelling.Lineage(identity, List.copyOf(joined)));
    }

    /** Returns the slots that have taken each key. */
    private Map<Integer, IntList> relabel() {
        PagedInts now = rows.now().nodeOfSlot();
        IntList due = new IntList();
        Arrays.stream(now.changedSince(nodeOfSlot)).forEach(due::add);
        nodeOfSlot = now;
        for (int at = 0; at < live.entered.size(); at++) {
            for (int slot = rows.firstSlot(live.entered.get(at)); slot != LiveRows.NONE; slot = rows.nextSlot(slot)) {
                due.add(slot);
            }
        }
        live.entered.clear();
        PagedInts.Edit edit = keyOfSlot.edit(now.slots());
        Map<Integer, IntList> taken = new HashMap<>();
        for (int at = 0; at < due.size(); at++) {
            int slot = due.get(at);
            int key = now.get(slot) == PagedInts.EMPTY ? PagedInts.EMPTY : live.label[now.get(slot)];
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
