package dev.sluice.kafka.worker.state;

import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where a stream's points come from. Stored, unless nothing is known.
 *
 * @param owner the id of the batch by which a pipe took the stream
 */
public record Provenance(@Nullable String model, @Nullable String owner) implements StoredValues.Since4 {
    private static final Provenance UNKNOWN = new Provenance(null, null);

    public static Provenance read(Store store, String stream) {
        return store.get(Key.Kind.PROVENANCE.of(stream), Provenance.class).orElse(UNKNOWN);
    }

    public void write(Store store, String stream) {
        if (equals(UNKNOWN)) {
            store.delete(Key.Kind.PROVENANCE.of(stream));
        } else {
            store.put(Key.Kind.PROVENANCE.of(stream), this);
        }
    }

    /** What the chunk's batch makes of this. Throws a {@link Rejection} if it may not be applied. */
    public Provenance after(DatasetChunk chunk, boolean bringsPoints, boolean streamHasPoints) {
        String given = chunk.getOwner();
        if (given != null && !given.equals(chunk.getBatchId()) && !given.equals(owner)) {
            throw new Rejection(Rejection.Code.STREAM_DELETED, "the stream that this owner took is not there any more");
        }
        boolean replaces = chunk.getMode() == BatchMode.REPLACE;
        if (replaces && given == null && owner != null) {
            throw Rejection.invalid(
                    "a pipe keeps this stream, so it cannot be replaced; send to another, or delete it first");
        }
        boolean begins = replaces || (model == null && !streamHasPoints);
        if (bringsPoints && !begins) {
            checkModel(chunk.getModel());
        }
        return new Provenance(begins ? chunk.getModel() : model, given == null ? owner : given);
    }

    /** Throws a {@link Rejection} unless points of this model can be compared with the stream's. */
    public void checkModel(@Nullable String other) {
        if (!Objects.equals(model, other)) {
            throw Rejection.invalid(
                    "the stream's points are %s, and these are %s: vectors of two models cannot be compared"
                            .formatted(described(model), described(other)));
        }
    }

    private static String described(@Nullable String model) {
        return model == null ? "of no named model" : "of the model " + Rejection.quote(model);
    }
}
