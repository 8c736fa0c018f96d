package dev.sluice.kafka.pipe;

import dev.sluice.cluster.Options;
import dev.sluice.data.features.Encoding;
import dev.sluice.data.features.Prepared;
import dev.sluice.data.formats.Dialect;
import dev.sluice.data.formats.Sheet;
import dev.sluice.data.formats.TableException;
import dev.sluice.data.table.Table;
import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableReader;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.pipe.source.Decoder;
import dev.sluice.kafka.pipe.source.Envelope;
import dev.sluice.wire.Codec;
import dev.sluice.wire.MalformedMessageException;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Chooses a new pipe's preparation by a sample from all along each partition, since a topic's first records are seldom like the rest. */
final class Sampler {
    /** Scales and levels are fixed from so many records, or from the fewer if no more come for a while. */
    static final int FEWEST = 20;

    private static final int ENOUGH = 200;
    private static final int PLACES = 30;
    private static final int RECORDS = 3000;
    private static final long BYTES = Math.min(48 << 20, Runtime.getRuntime().maxMemory() / 24);
    private static final Duration QUIET = Duration.ofSeconds(5);

    private final Attempt.Context context;
    private final Plan plan;
    private final Patience patience;
    private final Decoder decoder;
    private final Codec codec;
    private final List<String> notices = new ArrayList<>();
    private String refusal = "";

    /** The records that can be read, of which each id's last. */
    private record Sample(List<Decoder.Value> values, int drawn, boolean framedKeys, boolean keyless) {}

    Sampler(Attempt.Context context, Codec codec) {
        this.context = context;
        this.codec = codec;
        plan = context.plan();
        patience = new Patience(context);
        decoder = new Decoder(codec, plan.namedFields(), Set.of(Decoder.Habit.BARE_TEXTS));
    }

    /** Waits until the topic has records enough. Throws {@link IllegalArgumentException} once it has, and they cannot be used. */
    Preparation await(List<TopicPartition> partitions) throws InterruptedException {
        KafkaConsumer<byte[], byte[]> consumer = new Clients(context.settings()).consumer();
        try {
            Map<TopicPartition, Long> ends = Map.of();
            Sample sample = new Sample(List.of(), 0, false, false);
            for (long grewAt = 0; ; Thread.sleep(300)) {
                Map<TopicPartition, Long> now = consumer.endOffsets(partitions);
                if (!now.equals(ends)) {
                    ends = now;
                    grewAt = System.nanoTime();
                    List<ConsumerRecord<byte[], byte[]>> records = draw(consumer, ends);
                    sample = patience.patiently(() -> read(records));
                }
                Optional<Preparation> chosen = choose(sample, System.nanoTime() - grewAt > QUIET.toNanos());
                if (chosen.isPresent()) {
                    notices.forEach(notice -> context.status().sayOnce("notice: " + notice));
                    context.status().clear(Status.Concern.RECORDS);
                    return chosen.get();
                }
                context.status()
                        .raise(
                                Status.Concern.RECORDS,
                                "Waiting for records to choose the columns by: " + sample.values.size() + " so far"
                                        + (refusal.isEmpty() ? "" : "; some cannot be used, because " + refusal));
            }
        } finally {
            Clients.close(consumer);
        }
    }

    private Optional<Preparation> choose(Sample sample, boolean quiet) throws InterruptedException {
        boolean named = plan.fields().embed() != null;
        notices.clear();
        try {
            if (sample.values.isEmpty()) {
                throw new TableException(refusal);
            }
            if (sample.values.size() < FEWEST && !quiet && !named) {
                return Optional.empty();
            }
            Preparation preparation = prepare(sample);
            boolean enough = preparation.needsNoSample() || sample.values.size() >= (quiet ? FEWEST : ENOUGH);
            return enough ? Optional.of(preparation) : Optional.empty();
        } catch (TableException e) {
            refusal = e.inRecord();
            if (sample.drawn >= FEWEST) {
                throw new IllegalArgumentException("the topic's records cannot be read: " + refusal, e);
            }
            return Optional.empty();
        }
    }

    /** A record that the reader refuses is left out of the sample, unless most are. */
    private Preparation prepare(Sample sample) throws InterruptedException {
        Plan.Fields fields = plan.fields();
        TableOptions options = new TableOptions(
                fields.idColumn(),
                null,
                fields.columns(),
                Dialect.DETECT,
                EnumSet.complementOf(EnumSet.of(TableOptions.Reading.KEEP_CELLS)),
                fields.textColumn(),
                Objects.requireNonNullElse(fields.embed(), List.of()));
        Sheet all = Identifier.sheet(sample.values.stream().map(this::clustered).toList());
        boolean avro = 2 * sample.values.stream().filter(Decoder.Value::avro).count() > sample.values.size();
        List<Sheet.Row> rows = new ArrayList<>(all.data());
        while (true) {
            try {
                Table table = TableReader.read(
                        new Sheet(all.names(), rows, all.width(), all.delimiter(), all.declared()), options);
                notices.addAll(table.notices());
                Table.Embedded texts = table.embedded();
                if (texts != null) {
                    context.embedder().scriptNotice(texts.texts()).ifPresent(notices::add);
                    return new Preparation(
                            List.of(),
                            new Encoding(List.of(), Options.Metric.EUCLIDEAN),
                            null,
                            true,
                            avro,
                            patience.describe(texts.columns()),
                            sample.framedKeys,
                            sample.keyless);
                }
                Prepared prepared = Prepared.ofSample(table, fields.metric(), fields.care(), notices::add);
                return new Preparation(
                        prepared.used().measures(),
                        prepared.encoding(),
                        prepared.donors(),
                        table.isEmbedding(),
                        avro,
                        null,
                        sample.framedKeys,
                        sample.keyless);
            } catch (TableException e) {
                if (!rows.removeIf(bad -> e.row().equals(OptionalLong.of(bad.line())))
                        || 2 * rows.size() < sample.values.size()) {
                    throw e;
                }
            }
        }
    }

    /** The time of a record is none of its features, unless it is named as one. */
    private Object clustered(Decoder.Value value) {
        String time = plan.window().timeColumn();
        if (value.fields() instanceof Map<?, ?> fields
                && time != null
                && !plan.fields().columns().contains(time)) {
            Map<Object, @Nullable Object> rest = new LinkedHashMap<>(fields);
            rest.remove(time);
            return rest;
        }
        return Objects.requireNonNull(value.fields());
    }

    private Sample read(List<ConsumerRecord<byte[], byte[]>> records) {
        boolean keyless = plan.fields().idColumn() == null
                && !records.isEmpty()
                && records.stream().allMatch(record -> record.key() == null);
        boolean framedKeys = codec.hasKeySchema(plan.topic())
                || records.stream().anyMatch(record -> record.key() != null && decoder.isAvro(record.key(), Map.of()));
        Identifier identifier = new Identifier(
                new Decoder(codec, Set.of(), framedKeys ? Set.of(Decoder.Habit.FRAMED_KEYS) : Set.of()),
                plan.fields().idColumn(),
                keyless,
                context.settings().number(Setting.MAX_ID_LENGTH));
        Map<String, Decoder.Value> byId = new LinkedHashMap<>();
        refusal = "";
        for (ConsumerRecord<byte[], byte[]> record : records) {
            try {
                Decoder.Value value = decoder.value(record);
                if (value.fields() != null && !hasPlaceholder(value)) {
                    plan.neededFields().forEach(Identifier.sheet(List.of(value.fields()))::find);
                    byId.put(identifier.of(record, value.fields()), value);
                }
            } catch (Decoder.UnknownFormat e) {
                throw new IllegalArgumentException("the topic's records cannot be read: " + e.getMessage(), e);
            } catch (TableException | MalformedMessageException | DateTimeException | ArithmeticException e) {
                refusal = e instanceof TableException table ? table.inRecord() : String.valueOf(e.getMessage());
            }
        }
        // A stray line of text among objects is no column of theirs.
        Predicate<Decoder.Value> bare = value -> value.fields() instanceof Map<?, ?> fields
                && fields.get(Decoder.WHOLE_VALUE) instanceof String
                && fields.size() == 1;
        if (2 * byId.values().stream().filter(bare).count() <= byId.size()) {
            byId.values().removeIf(bare);
        }
        return new Sample(
                List.copyOf(byId.values()), refusal.isEmpty() ? byId.size() : records.size(), framedKeys, keyless);
    }

    private static boolean hasPlaceholder(Decoder.Value value) {
        return value.fields() instanceof Map<?, ?> fields
                && fields.values().stream().anyMatch(Envelope::isUnavailable);
    }

    private static List<ConsumerRecord<byte[], byte[]>> draw(
            KafkaConsumer<byte[], byte[]> consumer, Map<TopicPartition, Long> ends) {
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        Map<TopicPartition, Long> starts = consumer.beginningOffsets(ends.keySet());
        double all = PipeTopics.sum(ends) - PipeTopics.sum(starts);
        ends.forEach((partition, end) -> {
            long start = starts.getOrDefault(partition, 0L);
            double share = (end - start) / Math.max(1, all);
            int places = all <= RECORDS ? 1 : (int) Math.ceil(PLACES * share);
            consumer.assign(List.of(partition));
            for (int place = 0; place < places; place++) {
                long limit = start + (end - start) * (place + 1) / places;
                consumer.seek(partition, start + (end - start) * place / places);
                double count = RECORDS * share / places;
                double bytes = BYTES * share / places;
                while (count > 0 && bytes > 0 && consumer.position(partition) < limit) {
                    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Clients.POLL)) {
                        if (count > 0 && bytes > 0 && record.value() != null && record.offset() < limit) {
                            records.add(record);
                            count--;
                            bytes -= record.value().length;
                        }
                    }
                }
            }
        });
        return records;
    }
}
