package dev.sluice.client;

import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.Findings;
import dev.sluice.wire.SievingMetrics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Joins parts into whole messages. A message's parts are adjacent among its stream's, because they share a transaction. */
final class Assembler {
    private final Map<Integer, ClusterAssignments> assignments = new HashMap<>();
    private final Map<Integer, SievingMetrics> metrics = new HashMap<>();
    private final Map<Integer, Findings> findings = new HashMap<>();
    private @Nullable ClusterAssignments openAssignments;
    private @Nullable ClusterUpdate openUpdate;

    /** Returns the result that this part completes. */
    Optional<Result> add(ClusterAssignments part, @Nullable Header header) {
        ClusterAssignments whole = part.getPart() == 0 ? part : openAssignments;
        if (whole == null) {
            return Optional.empty();
        }
        if (header != null) {
            Findings more = Findings.fromHeader(header.value());
            int offset = part.getPart() == 0 ? 0 : whole.getPointIds().size();
            List<Integer> rows =
                    more.attached().stream().map(row -> offset + row).toList();
            findings.put(
                    part.getIndex(),
                    new Findings(
                            joined(findings(part.getIndex()).attached(), rows),
                            more.alternatives(),
                            joined(findings(part.getIndex()).columns(), more.columns())));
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

    Findings findings(int index) {
        return findings.getOrDefault(index, new Findings(List.of(), List.of(), List.of()));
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
