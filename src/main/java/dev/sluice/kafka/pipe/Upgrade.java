package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/**
 * Brings a state of format 1 to format 2. That had neither the points' times and order, nor which id each key last brought, so the
 * source is read once more for them. It goes in slices, and can be done again after a crash.
 */
record Upgrade(Attempt.Context context, PipeTopics cluster, Ledger ledger, Outbox outbox) {

    void run(Ledger.Setup old) throws InterruptedException {
        Plan plan = context.plan();
        Preparation preparation = old.preparation().withFramedKeys(outbox.codec.hasKeySchema(plan.topic()));
        Ledger.Setup setup = new Ledger.Setup(Ledger.FORMAT, old.topic(), old.into(), old.fields(), preparation, true);
        Reading reading = new Reading(context, setup, ledger, outbox.codec);
        Rows rows = new Rows(cluster, preparation, outbox);
        Map<String, Long> times = new HashMap<>();
        Map<ByteBuffer, String> lastIds = new HashMap<>();
        reread(reading, times, lastIds);
        long earliest = times.values().stream().min(Long::compare).orElse(System.currentTimeMillis());
        List<Map.Entry<String, Ledger.Origin>> origins =
                new ArrayList<>(ledger.origins.all().entrySet());
        origins.sort(Comparator.comparingLong((Map.Entry<String, Ledger.Origin> entry) ->
                        entry.getValue().batch())
                .thenComparingLong(entry -> times.getOrDefault(entry.getKey(), earliest)));
        Ledger.Progress progress = ledger.progress();
        for (Map.Entry<String, Ledger.Origin> entry : origins) {
            String id = entry.getKey();
            Ledger.Origin origin = entry.getValue();
            if (origin.order() > 0) {
                continue;
            }
            byte[] key = origin.key();
            int partition = origin.partition();
            // Format 1 took some keys for the same id. Their records are read again.
            boolean misread = plan.fields().idColumn() == null
                    && key != null
                    && !reading.identifier.decoder().keyText(key, Map.of()).equals(id);
            if (misread) {
                progress.next.keySet().removeIf(name -> Reconciler.isOf(name, plan.topic()));
            }
            if (plan.fields().idColumn() != null) {
                byte[] digest = Points.digest(key == null ? id.getBytes(UTF_8) : key);
                key = lastIds.getOrDefault(ByteBuffer.wrap(digest), times.containsKey(id) ? "" : id)
                                .equals(id)
                        ? digest
                        : null;
                partition = rows.partitionOf(id);
            }
            long time = times.getOrDefault(id, earliest);
            long order = ++progress.records;
            progress.clock = Math.max(progress.clock, time);
            ledger.origins.put(
                    id,
                    new Ledger.Origin(
                            key,
                            null,
                            partition,
                            origin.text(),
                            null,
                            origin.batch(),
                            time,
                            order,
                            order,
                            misread ? Ledger.Left.DELETED : null));
            if (order % Outbox.SLICE == 0) {
                outbox.commit();
            }
        }
        ledger.fix(setup);
        progress.needsNewRequest = true;
        outbox.commit();
    }

    private void reread(Reading reading, Map<String, Long> times, Map<ByteBuffer, String> lastIds)
            throws InterruptedException {
        Map<String, Long> next = ledger.progress().next;
        long now = System.currentTimeMillis();
        KafkaConsumer<byte[], byte[]> consumer = new Clients(context.settings()).consumer();
        try {
            Clients.readAll(consumer, cluster.partitions(context.plan().topic()), record -> {
                Change change = record.offset() < next.getOrDefault(record.topic() + "-" + record.partition(), 0L)
                        ? reading.withoutEmbedding(record)
                        : null;
                ByteBuffer key = ByteBuffer.wrap(Points.digest(Objects.requireNonNullElse(record.key(), new byte[0])));
                if (change instanceof Change.Put put && ledger.origins.get(put.id()) != null) {
                    times.put(put.id(), Math.min(now, put.time()));
                    lastIds.put(key, put.id());
                } else if (change instanceof Change.Put || change instanceof Change.Delete) {
                    lastIds.computeIfPresent(key, (same, id) -> "");
                }
            });
        } finally {
            Clients.close(consumer);
        }
    }
}
