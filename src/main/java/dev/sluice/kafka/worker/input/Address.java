package dev.sluice.kafka.worker.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.kafka.config.Settings;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.ReceiptSubject;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.apache.avro.specific.SpecificRecord;

/** Which batch or request a message belongs to. */
public record Address(String stream, ReceiptSubject subject, String id) {
    public static Address of(SpecificRecord message) {
        if (message instanceof DatasetChunk chunk) {
            return new Address(chunk.getStreamId(), ReceiptSubject.BATCH, chunk.getBatchId());
        }
        LambdaRequest request = (LambdaRequest) message;
        return new Address(request.getStreamId(), ReceiptSubject.REQUEST, request.getRequestId());
    }

    public Optional<Rejection> flaw(Settings settings) {
        try {
            Validation.id(settings, "streamId", stream);
            Validation.id(settings, subject == ReceiptSubject.BATCH ? "batchId" : "requestId", id);
            return Optional.empty();
        } catch (Rejection rejection) {
            return Optional.of(rejection);
        }
    }

    /** A message with this address that every worker rejects, whatever its {@code max.id.length}. */
    public SpecificRecord emptyMessage() {
        return subject == ReceiptSubject.BATCH
                ? DatasetChunk.newBuilder()
                        .setStreamId(stream)
                        .setBatchId(id)
                        .setMode(BatchMode.UPSERT)
                        .setCount(0)
                        .build()
                : LambdaRequest.newBuilder()
                        .setStreamId(stream)
                        .setRequestId(id)
                        .setLambdas(List.of(-1.0))
                        .build();
    }

    /** An address of bounded length that stands for this one alone. No valid one is like it: its stream is empty. */
    public Address digest() {
        String whole = stream.length() + " " + stream + id;
        return new Address(
                "", subject, UUID.nameUUIDFromBytes(whole.getBytes(UTF_8)).toString());
    }
}
