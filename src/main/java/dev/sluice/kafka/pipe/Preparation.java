package dev.sluice.kafka.pipe;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.sluice.data.features.Encoding;
import dev.sluice.data.features.RecordPoints;
import dev.sluice.data.table.Measure;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a record becomes a point, as {@code find} would choose for a file of the first sample. Stored.
 *
 * @param donors the rows from which missing values are filled; null in format 1, which refuses a record that lacks one
 * @param floats whether the points are embeddings, which are rounded to floats
 * @param avro whether the source is Avro, and so the tables too
 * @param embedded null unless the points are the vectors of texts
 * @param keyless whether the records have neither keys nor ids, and are known by their partitions and offsets
 */
record Preparation(
        List<Measure> measures,
        Encoding encoding,
        @Nullable List<double[]> donors,
        boolean floats,
        boolean avro,
        @Nullable Embedded embedded,
        boolean framedKeys,
        boolean keyless) {
    /** Which texts are embedded, by which model, and its {@link Embedder#sample}: a service can change its model and keep the name. */
    @SuppressWarnings("ArrayRecordComponent")
    record Embedded(List<String> columns, String model, float[] witness) {}

    @JsonIgnore
    @Nullable
    String model() {
        return embedded == null ? null : embedded.model;
    }

    Preparation withFramedKeys(boolean framed) {
        return new Preparation(measures, encoding, donors, floats, avro, embedded, framed, keyless);
    }

    /** Whether points have texts, from which their clusters get words. */
    boolean hasWords(Plan.Fields fields) {
        return embedded != null || fields.textColumn() != null;
    }

    /** Whether more records would change nothing. */
    boolean needsNoSample() {
        return encoding.features().isEmpty()
                && (floats || measures.stream().allMatch(measure -> measure.kind() == Measure.Kind.VECTOR));
    }

    /** The fields that a point is made of. */
    List<String> usedFields() {
        if (embedded != null) {
            return embedded.columns;
        }
        List<String> names = new ArrayList<>();
        int at = 0;
        for (Measure measure : measures) {
            if (encoding.uses(at)) {
                names.add(measure.name());
            }
            at += measure.width();
        }
        return names;
    }

    RecordPoints points() {
        return new RecordPoints(measures, encoding, Objects.requireNonNullElse(donors, List.of()));
    }
}
