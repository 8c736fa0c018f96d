package dev.sluice.kafka.pipe;

import dev.sluice.kafka.protocol.Details;
import dev.sluice.kafka.protocol.HeadersJson;
import dev.sluice.kafka.protocol.Subjects;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.Codec;
import dev.sluice.wire.Examples;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** One whole update of the standing request, with what its parts' headers say. */
record Update(
        boolean snapshot,
        long version,
        List<Placed> points,
        List<String> removed,
        List<ClusterEvent> events,
        Map<Long, List<String>> examples,
        Map<Long, String> names,
        Map<Long, Long> themes) {
    /** The name is null unless the point has its own, and the confidence if it has not been worked out anew. */
    record Placed(
            String id,
            long cluster,
            @Nullable String name,
            @Nullable Double confidence) {}

    /** A request of format 1 has examples alone. */
    static Update of(List<ConsumerRecord<byte[], byte[]>> records, Codec codec) {
        List<ClusterUpdate> parts = records.stream()
                .map(record -> codec.decode(record.value(), ClusterUpdate.class))
                .toList();
        List<Placed> points = new ArrayList<>();
        for (int index = 0; index < parts.size(); index++) {
            ClusterUpdate part = parts.get(index);
            Details details =
                    header(records.get(index), Details.HEADER, Details.class).orElse(null);
            for (int at = 0; at < part.getPointIds().size(); at++) {
                points.add(new Placed(
                        part.getPointIds().get(at),
                        part.getPointClusters().get(at),
                        details == null ? null : details.names().get(at),
                        details == null ? null : details.confidence().get(at)));
            }
        }
        ConsumerRecord<byte[], byte[]> last = records.get(records.size() - 1);
        Subjects subjects = header(last, Subjects.HEADER, Subjects.class).orElse(new Subjects(Map.of(), Map.of()));
        return new Update(
                parts.get(0).getSnapshot(),
                parts.get(0).getVersion(),
                points,
                parts.stream().flatMap(part -> part.getRemovedIds().stream()).toList(),
                parts.stream().flatMap(part -> part.getEvents().stream()).toList(),
                header(last, Examples.HEADER, Examples.class)
                        .map(Examples::examples)
                        .orElse(Map.of()),
                byCluster(subjects.names()),
                byCluster(subjects.themes()));
    }

    private static <T> Optional<T> header(ConsumerRecord<byte[], byte[]> record, String name, Class<T> type) {
        return Optional.ofNullable(record.headers().lastHeader(name))
                .flatMap(header -> HeadersJson.parse(header.value(), type));
    }

    private static <T> Map<Long, T> byCluster(Map<T, List<Long>> groups) {
        Map<Long, T> byCluster = new HashMap<>();
        groups.forEach((group, clusters) -> clusters.forEach(cluster -> byCluster.put(cluster, group)));
        return byCluster;
    }
}
