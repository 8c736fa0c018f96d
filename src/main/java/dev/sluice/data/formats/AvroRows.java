package dev.sluice.data.formats;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.avro.Conversions;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/** Avro's object container files. Avro itself refuses a block or a value that claims more than it may take. */
public final class AvroRows {
    private AvroRows() {}

    public static Sheet read(byte[] bytes) {
        Records records = new Records();
        try (DataFileStream<Object> file =
                new DataFileStream<>(new ByteArrayInputStream(bytes), new GenericDatumReader<>())) {
            if (!Text.startsWith(
                    Arrays.copyOfRange(bytes, Math.max(0, bytes.length - DataFileConstants.SYNC_SIZE), bytes.length),
                    sync(bytes))) {
                throw new EOFException("it is cut short");
            }
            for (long count = 1; file.hasNext(); count++) {
                records.add(count, plain(file.next(), file.getSchema(), true));
            }
        } catch (TableException e) {
            throw e;
        } catch (IOException | RuntimeException | LinkageError | StackOverflowError e) {
            throw new TableException("the Avro file cannot be read: " + e);
        }
        return records.sheet();
    }

    /** The marker that ends the header and every block. Avro's reader takes a file that breaks off for a whole one. */
    private static int[] sync(byte[] bytes) throws IOException {
        BinaryDecoder in = DecoderFactory.get().binaryDecoder(bytes, null);
        in.skipFixed(DataFileConstants.MAGIC.length);
        GenericDatumReader.skip(Schema.createMap(Schema.create(Schema.Type.BYTES)), in);
        byte[] marker = new byte[DataFileConstants.SYNC_SIZE];
        in.readFixed(marker);
        return IntStream.range(0, marker.length).map(at -> marker[at] & 0xFF).toArray();
    }

    /** A generic value as maps, lists, numbers and texts. Connect's times are counts, unless they are asked for. */
    public static @Nullable Object plain(@Nullable Object value, Schema declared, boolean connectTimes) {
        Schema schema = declared.isUnion()
                ? declared.getTypes().get(GenericData.get().resolveUnion(declared, value))
                : declared;
        if (value instanceof IndexedRecord record) {
            Map<String, @Nullable Object> fields = new LinkedHashMap<>();
            schema.getFields()
                    .forEach(field ->
                            fields.put(field.name(), plain(record.get(field.pos()), field.schema(), connectTimes)));
            return ConnectTypes.named(fields, schema.getFullName(), false);
        }
        if (value instanceof List<?> items
                && items.size() > Records.SHORT_LIST
                && schema.getElementType().getType() == Schema.Type.FLOAT) {
            float[] floats = new float[items.size()];
            IntStream.range(0, floats.length).forEach(at -> floats[at] = (Float) items.get(at));
            return floats;
        }
        if (value instanceof List<?> items) {
            return items.stream()
                    .map(item -> plain(item, schema.getElementType(), connectTimes))
                    .toList();
        }
        if (value instanceof Map<?, ?> entries) {
            Map<String, @Nullable Object> fields = new TreeMap<>();
            entries.forEach(
                    (key, entry) -> fields.put(String.valueOf(key), plain(entry, schema.getValueType(), connectTimes)));
            return fields;
        }
        if (schema.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
            return value instanceof GenericFixed fixed
                    ? new Conversions.DecimalConversion().fromFixed(fixed, schema, decimal)
                    : new Conversions.DecimalConversion().fromBytes((ByteBuffer) value, schema, decimal);
        }
        if (value instanceof Number number && schema.getLogicalType() != null) {
            return Moment.text(number.longValue(), schema.getLogicalType().getName());
        }
        if (value instanceof GenericFixed fixed) {
            ByteBuffer bytes = ByteBuffer.wrap(fixed.bytes());
            return "uuid".equals(schema.getProp("logicalType")) && bytes.remaining() == 16
                    ? new UUID(bytes.getLong(), bytes.getLong()).toString()
                    : ConnectTypes.plain(fixed.bytes());
        }
        if (value instanceof ByteBuffer buffer) {
            byte[] bytes = new byte[buffer.remaining()];
            buffer.duplicate().get(bytes);
            return ConnectTypes.plain(bytes);
        }
        return value == null
                ? null
                : ConnectTypes.named(value, String.valueOf(schema.getProp("connect.name")), connectTimes);
    }
}
