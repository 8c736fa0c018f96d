package dev.sluice.kafka.pipe;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Matrix;
import dev.sluice.core.graph.Space;
import dev.sluice.data.embed.Embedder;
import dev.sluice.data.embed.Embedding;
import dev.sluice.data.features.RecordPoints;
import dev.sluice.data.formats.Moment;
import dev.sluice.data.formats.Records;
import dev.sluice.data.formats.TableException;
import dev.sluice.data.table.Texts;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.pipe.source.Decoder;
import dev.sluice.kafka.pipe.source.Envelope;
import dev.sluice.kafka.protocol.HeaderNames;
import dev.sluice.wire.Codec;
import dev.sluice.wire.MalformedMessageException;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Works out what the source's records mean for the stream, by the pipe's stored preparation. */
final class Reading {
    /** A text's start says what it is about, and all texts are kept in memory. */
    private static final int LONGEST_TEXT = 500;

    private static final int LONGEST_PART = 4000;
    private static final int LONGEST_CAUSE = 1000;
    private static final int LONGEST_VALUES = 200;
    /** Records at a time. Few texts, so that the first of them do not wait long for the last. */
    private static final int RECORDS = 1000;

    private static final int TEXTS = 128;

    final Identifier identifier;

    private final Plan plan;
    private final Ledger ledger;
    private final Preparation preparation;
    private final List<String> used;
    private final RecordPoints points;
    private final Status status;
    private final Decoder decoder;
    private final Patience patience;
    /** By id, the texts by field of records that are not in the ledger yet. */
    private final Map<String, Map<String, String>> recentTexts = new ConcurrentHashMap<>();

    /** A change, whose point is still to be made if it has texts. Those that are as before are null. */
    private record Draft(ConsumerRecord<byte[], byte[]> record, Change change, List<@Nullable String> texts) {}

    Reading(Attempt.Context context, Ledger.Setup setup, Ledger ledger, Codec codec) {
        this.ledger = ledger;
        plan = context.plan();
        preparation = setup.preparation();
        used = preparation.usedFields();
        points = preparation.points();
        status = context.status();
        patience = new Patience(context);
        Set<Decoder.Habit> habits = EnumSet.noneOf(Decoder.Habit.class);
        Map.of(
                        Decoder.Habit.FLOATS, preparation.floats(),
                        Decoder.Habit.FRAMED_KEYS, preparation.framedKeys(),
                        Decoder.Habit.BARE_TEXTS,
                                preparation.embedded() != null && used.equals(List.of(Decoder.WHOLE_VALUE)),
                        Decoder.Habit.FORMAT_1, setup.readsAsFormat1())
                .forEach((habit, holds) -> habits.addAll(holds ? Set.of(habit) : Set.of()));
        Set<String> named = new HashSet<>(plan.namedFields());
        named.addAll(used);
        decoder = new Decoder(codec, named, habits);
        identifier = new Identifier(
                decoder,
                plan.fields().idColumn(),
                preparation.keyless(),
                context.settings().number(Setting.MAX_ID_LENGTH));
    }

    Preparation preparation() {
        return preparation;
    }

    int slice() {
        return preparation.embedded() == null ? RECORDS : TEXTS;
    }

    /** Waits for as long as the registry or the embedding service is down. */
    List<Change> read(List<TimeMerge.Item> items) throws InterruptedException {
        List<TimeMerge.Item> records =
                items.stream().filter(item -> item.record() != null).toList();
        List<Draft> drafts = patience.patiently(() -> records.parallelStream()
                .map(item -> draft(Objects.requireNonNull(item.record()), item.time()))
                .toList());
        Iterator<Change> changes = (preparation.embedded() == null
                        ? drafts.stream().map(Draft::change).toList()
                        : embedded(drafts))
                .iterator();
        return items.stream()
                .map(item -> item.gap() != null ? item.gap() : changes.next())
                .toList();
    }

    /** The change is in the ledger now. */
    void taken(Change change) {
        if (change instanceof Change.Put put) {
            recentTexts.remove(put.id(), put.parts());
        }
    }

    /** What a record means, but for the vector of its texts. */
    Change withoutEmbedding(ConsumerRecord<byte[], byte[]> record) {
        return draft(record, record.timestamp()).change;
    }

    private Draft draft(ConsumerRecord<byte[], byte[]> record, long stamped) {
        Change.At at = Change.At.of(record);
        Change.Key key = new Change.Key(
                record.key(), plan.fields().idColumn() == null ? HeaderNames.keySchemaText(record.headers()) : null);
        Change.Delete emptied = null;
        try {
            Decoder.Value value = decoder.value(record);
            Object fields = value.fields();
            if (fields == null) {
                return new Draft(record, new Change.Delete(at, deletedId(record, value), key), List.of());
            }
            String id = identifier.of(record, fields);
            if (used.stream()
                    .allMatch(name ->
                            Envelope.has(fields, name) && Texts.isAbsent(brief(Envelope.field(fields, name))))) {
                emptied = new Change.Delete(at, id, key);
                throw new TableException(
                        "'" + String.join("' and '", used) + (used.size() > 1 ? "' have no " : "' has no ")
                                + (preparation.embedded() == null ? "value" : "text")
                                + (value.mayLackUnchanged() && preparation.embedded() == null
                                        ? "; if the row has one, give the table REPLICA IDENTITY FULL"
                                        : ""));
            }
            boolean unchanged = used.stream().allMatch(name -> Envelope.isUnavailable(Envelope.field(fields, name)));
            List<@Nullable String> texts = new ArrayList<>();
            for (String name : preparation.embedded() == null || unchanged ? List.<String>of() : used) {
                String text = Records.text(fields, name);
                texts.add(Envelope.isUnavailable(text) ? null : Texts.isAbsent(text) ? "" : text);
            }
            Object point = unchanged || preparation.embedded() != null ? null : point(fields);
            return new Draft(
                    record,
                    new Change.Put(at, id, key, point, description(fields), Map.of(), time(fields, stamped)),
                    texts);
        } catch (MalformedMessageException | IllegalArgumentException | DateTimeException | ArithmeticException e) {
            return new Draft(
                    record,
                    refused(
                            record,
                            e instanceof TableException table ? table.inRecord() : String.valueOf(e.getMessage()),
                            emptied),
                    List.of());
        }
    }

    /** Null for the point that the key last brought. */
    private @Nullable String deletedId(ConsumerRecord<byte[], byte[]> record, Decoder.Value value) {
        String column = plan.fields().idColumn();
        if (column == null || (record.key() == null && !Envelope.has(value.before(), column))) {
            return identifier.ofKey(record);
        }
        // Unless a table's replica identity is full, a deleted row has its key alone, and blanks for the rest.
        Object before = value.before();
        boolean hasId =
                before != null && !brief(Envelope.field(before, column)).matches(record.key() == null ? "" : "0?");
        return hasId ? identifier.of(record, Objects.requireNonNull(before)) : null;
    }

    /** A float[] or a double[]. */
    private Object point(Object fields) {
        if (used.stream().anyMatch(name -> Envelope.isUnavailable(Envelope.field(fields, name)))) {
            throw new TableException(
                    "some of the values are said to be unchanged, which the pipe can follow only if all are; give the table REPLICA IDENTITY FULL");
        }
        Consumer<String> filled = name -> status.warn(
                "filled", "notice: a record lacks '" + name + "', and is placed by its other values, as may be others");
        Object point =
                preparation.floats() ? points.floats(fields, filled) : Matrix.compact(points.point(fields, filled));
        Matrix row = Matrix.ofArrays(new Object[] {point});
        if (!(row.largest(0) <= Clusterer.LARGEST_COORDINATE)) {
            throw new TableException("a value is too large");
        }
        if (preparation.encoding().metric() != Options.Metric.EUCLIDEAN) {
            // Throws for a point that the metric has no place for.
            double[] unused =
                    Space.valueOf(preparation.encoding().metric().name()).place(row.row(0));
        }
        return point;
    }

    private List<Change> embedded(List<Draft> drafts) throws InterruptedException {
        List<Draft> whole = drafts.stream().map(this::completed).toList();
        List<String> texts = whole.stream()
                .filter(draft -> !draft.texts.isEmpty())
                .map(Reading::joined)
                .toList();
        Iterator<Embedding> vectors = patience.embed(texts, Objects.requireNonNull(preparation.embedded()))
                .iterator();
        List<Change> changes = new ArrayList<>();
        for (Draft draft : whole) {
            if (draft.texts.isEmpty() || !(draft.change instanceof Change.Put put)) {
                changes.add(draft.change);
                continue;
            }
            Embedding embedding = vectors.next();
            String text = plan.fields().textColumn() != null ? put.text() : start(joined(draft), LONGEST_TEXT);
            changes.add(
                    embedding.vector() == null
                            ? refused(draft.record, embedding.problem(), null)
                            : new Change.Put(
                                    put.at(), put.id(), put.key(), embedding.vector(), text, put.parts(), put.time()));
        }
        return changes;
    }

    /** Of several texts one may change while another is as before, so each is kept. */
    private Draft completed(Draft draft) {
        if (draft.texts.size() < 2 || !(draft.change instanceof Change.Put put)) {
            return draft;
        }
        Map<String, String> known = Optional.ofNullable(recentTexts.get(put.id()))
                .or(() -> Optional.ofNullable(ledger.origins.get(put.id())).map(Ledger.Origin::parts))
                .orElse(Map.of());
        List<@Nullable String> texts = new ArrayList<>();
        Map<String, String> kept = new HashMap<>();
        for (String name : used) {
            String given = draft.texts.get(texts.size());
            String text = given != null ? given : known.get(name);
            if (text == null) {
                return new Draft(
                        draft.record,
                        refused(
                                draft.record,
                                "'" + name + "' is said to be unchanged, but the pipe does not have it",
                                null),
                        List.of());
            }
            texts.add(text);
            kept.put(name, start(text, LONGEST_PART));
        }
        recentTexts.put(put.id(), kept);
        return new Draft(
                draft.record, new Change.Put(put.at(), put.id(), put.key(), null, put.text(), kept, put.time()), texts);
    }

    private static String joined(Draft draft) {
        return Embedder.joined(draft.texts.stream().map(String::valueOf).toList());
    }

    /** What people are shown of a point: its text, or else the values of its features. Null if that is as before. */
    private @Nullable String description(Object fields) {
        String column = plan.fields().textColumn();
        if (column != null) {
            String text = Records.text(fields, column);
            return Envelope.isUnavailable(text) ? null : start(text, LONGEST_TEXT);
        }
        return preparation.floats()
                ? null
                : start(
                        used.stream()
                                .limit(LONGEST_VALUES / 10)
                                .map(name -> name + " " + Records.text(fields, name))
                                .collect(Collectors.joining(", ")),
                        LONGEST_VALUES);
    }

    /** One from the future gives way to the record's own. */
    private long time(Object fields, long stamped) {
        String column = plan.window().timeColumn();
        if (column == null) {
            return stamped;
        }
        String cell = Identifier.text(fields, column);
        long time = Moment.millis(cell)
                .orElseThrow(() -> new TableException("'" + column
                        + (cell.isEmpty()
                                ? "' has no time"
                                : "': '" + start(cell, 100) + "' is neither a date nor a count since 1970")));
        return time > System.currentTimeMillis() + TimeMerge.SKEW_MS ? stamped : time;
    }

    private static String brief(@Nullable Object value) {
        return value == null || (value instanceof List<?> items && items.isEmpty())
                ? ""
                : value instanceof List || value instanceof float[]
                        ? "[]"
                        : value.toString().strip();
    }

    private static Change refused(
            ConsumerRecord<byte[], byte[]> record, String cause, Change.@Nullable Delete emptied) {
        return new Change.Refused(
                Change.At.of(record),
                Objects.requireNonNullElse(record.value(), new byte[0]),
                start(cause, LONGEST_CAUSE),
                emptied);
    }

    private static String start(String text, int length) {
        return text.length() <= length ? text : text.substring(0, text.offsetByCodePoints(length + 1, -1));
    }
}
