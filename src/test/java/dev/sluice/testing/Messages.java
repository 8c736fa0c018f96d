package dev.sluice.testing;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.client.SluiceClient;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.Codec;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.SolveOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificRecord;

/** Messages for tests. */
public final class Messages {
    public static final Codec CODEC = new Codec();

    private Messages() {}

    /** The points get the ids from {@code firstId} on. */
    public static DatasetChunk.Builder chunk(
            String stream, String batch, BatchMode mode, int firstId, double[][] points) {
        return SluiceClient.batch(stream, mode)
                .setBatchId(batch)
                .setPoints(SluiceClient.points(HalfMoons.ids(firstId, points.length), points));
    }

    public static DatasetChunk.Builder moons(String stream, String batch, int count) {
        return chunk(stream, batch, BatchMode.REPLACE, 0, HalfMoons.points(count, 1));
    }

    /** With the paper's graph. */
    public static LambdaRequest.Builder request(String stream, String id, Double... lambdas) {
        return SluiceClient.request(stream)
                .setRequestId(id)
                .setLambdas(List.of(lambdas))
                .setOptions(paper().build());
    }

    public static SolveOptions.Builder paper() {
        return SolveOptions.newBuilder().setPhi(0.5);
    }

    public static Map<String, Long> asMap(List<String> ids, List<Long> clusters) {
        return IntStream.range(0, ids.size()).boxed().collect(Collectors.toMap(ids::get, clusters::get));
    }

    public static byte[] framed(SpecificRecord message) {
        return CODEC.encode("", message);
    }

    public static byte[] bare(SpecificRecord message) {
        byte[] framed = framed(message);
        return Arrays.copyOfRange(framed, 10, framed.length);
    }

    public static byte[] confluent(int schemaId, byte[] body) {
        return ByteBuffer.allocate(5 + body.length)
                .put((byte) 0)
                .putInt(schemaId)
                .put(body)
                .array();
    }

    /** The request schema with one more optional field at its end. */
    public static Schema newerRequestSchema() {
        Schema current = LambdaRequest.getClassSchema();
        List<Schema.Field> fields = new ArrayList<>(current.getFields().stream()
                .map(field -> new Schema.Field(field, field.schema()))
                .toList());
        fields.add(new Schema.Field("priority", Schema.create(Schema.Type.INT), "New.", 0));
        return Schema.createRecord(current.getName(), current.getDoc(), current.getNamespace(), false, fields);
    }

    /** The body of a request in {@link #newerRequestSchema}. */
    public static byte[] newerBody(LambdaRequest request) {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        try {
            new GenericDatumWriter<>(request.getSchema())
                    .write(request, EncoderFactory.get().directBinaryEncoder(body, null));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        body.write(0);
        return body.toByteArray();
    }
}
