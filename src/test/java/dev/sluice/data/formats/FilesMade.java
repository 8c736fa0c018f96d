package dev.sluice.data.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;

/** Small files of the binary formats. */
final class FilesMade {
    private FilesMade() {}

    static byte[] gzip(byte[] content, int times) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(content);
        }
        ByteArrayOutputStream members = new ByteArrayOutputStream();
        for (int member = 0; member < times; member++) {
            bytes.writeTo(members);
        }
        return members.toByteArray();
    }

    @SuppressWarnings("ByteBufferBackingArray")
    static byte[] npy(String type, boolean byColumn, String shape, ByteBuffer values) {
        byte[] header = "{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n"
                .formatted(type, byColumn ? "True" : "False", shape)
                .getBytes(UTF_8);
        return ByteBuffer.allocate(10 + header.length + values.capacity())
                .order(ByteOrder.LITTLE_ENDIAN)
                .put((byte) 0x93)
                .put("NUMPY".getBytes(UTF_8))
                .putShort((short) 1)
                .putShort((short) header.length)
                .put(header)
                .put(values.array())
                .array();
    }

    static byte[] avro(CodecFactory codec, double[][] points) throws IOException {
        Schema schema = new Schema.Parser().parse("""
{"type": "record", "name": "R", "fields": [{"name": "day", "type": {"type": "int", "logicalType": "date"}},
{"name": "v", "type": ["null", {"type": "array", "items": "double"}]}]}""");
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataFileWriter<GenericRecord> file = new DataFileWriter<GenericRecord>(new GenericDatumWriter<>(schema))
                .setCodec(codec)
                .create(schema, bytes)) {
            for (double[] point : points) {
                GenericRecord record = new GenericData.Record(schema);
                record.put("day", 20_000);
                record.put("v", Arrays.stream(point).boxed().toList());
                file.append(record);
            }
        }
        return bytes.toByteArray();
    }

    static byte[] parquet(Path folder, double[][] points) throws IOException {
        Path file = folder.resolve("points.parquet");
        MessageType schema = MessageTypeParser.parseMessageType(
                "message m { required binary name (STRING); required double x; required double y; }");
        try (var writer =
                blue.strategic.parquet.ParquetWriter.<double[]>writeFile(schema, file.toFile(), (point, out) -> {
                    out.write("name", "p");
                    out.write("x", point[0]);
                    out.write("y", point[1]);
                })) {
            for (double[] point : points) {
                writer.write(point);
            }
        }
        return Files.readAllBytes(file);
    }
}
