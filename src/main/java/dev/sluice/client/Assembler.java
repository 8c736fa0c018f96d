package dev.sluice.client;

import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.SievingMetrics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Joins parts into whole messages. A message's parts are adjacent among its stream's, because they share a transaction. */
final class Assembler {
    private final Map<Integer, ClusterAssignments> assignments = new HashMap<>();
    private final Map<Integer, SievingMetrics> metrics = new HashMap<>();
    private @Nullable ClusterAssignments openAssignments;
    private @Nullable ClusterUpdate openUpdate;

    /** Returns the result that this part completes. */
    Optional<Result> add(ClusterAssignments part) {
        ClusterAssignments whole = part.getPart() == 0 ? part : openAssignments;
        if (whole == null) {
            return Optional.empty();
        }
        if (part.getPart() > 0) {
            whole.setPointValues(joined(whole.getPointValues(), part.getPointValues()));
            whole.setClusters(joined(whole.getClusters(), part.getClusters()));
            whole.setPointIds(joined(whole.getPointIds(), part.getPointIds()));
            whole.setPointClusters(joined(whole.getPointClusters(), part.getPointClusters()));
        }
        openAssignments = part.getPart() + 1 < part.getParts() ? whole : null;
        if (openAssignments == null) {
            whole.setParts(1);
            assignments.put(whole.getIndex(), whole);
        }
        return take(part.getIndex());
    }

    Optional<Result> add(SievingMetrics message) {
        metrics.put(message.getIndex(), message);
        return take(message.getIndex());
    }

    Optional<ClusterUpdate> add(ClusterUpdate part) {
        ClusterUpdate whole = part.getPart() == 0 ? part : openUpdate;
        if (whole == null) {
            return Optional.empty();
        }
        if (part.getPart() > 0) {
            whole.setEvents(joined(whole.getEvents(), part.getEvents()));
            whole.setPointIds(joined(whole.getPointIds(), part.getPointIds()));
            whole.setPointClusters(joined(whole.getPointClusters(), part.getPointClusters()));
            whole.setRemovedIds(joined(whole.getRemovedIds(), part.getRemovedIds()));
        }
        openUpdate = part.getPart() + 1 < part.getParts() ? whole : null;
        whole.setParts(1);
        return openUpdate == null ? Optional.of(whole) : Optional.empty();
    }

    private Optional<Result> take(int index) {
        ClusterAssignments found = assignments.get(index);
        SievingMetrics work = metrics.get(index);
        if (found == null || work == null) {
            return Optional.empty();
        }
        assignments.remove(index);
        metrics.remove(index);
        return Optional.of(new Result(found, work));
    }

    private static <T> List<T> joined(List<T> first, List<T> second) {
        List<T> all = first instanceof ArrayList<T> growable ? growable : new ArrayList<>(first);
        all.addAll(second);
        return all;
    }
}
