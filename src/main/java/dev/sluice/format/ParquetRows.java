package dev.sluice.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** Parquet files, by Apache's own reader. */
final class ParquetRows {
    private ParquetRows() {}

    @SuppressWarnings("ArrayRecordComponent")
    private record InMemory(byte[] bytes) implements InputFile {
        @Override
        public long getLength() {
            return bytes.length;
        }

        @Override
        public SeekableInputStream newStream() {
            ByteArrayInputStream in = new ByteArrayInputStream(bytes);
            return new DelegatingSeekableInputStream(in) {
                @Override
                public long getPos() {
                    return getLength() - in.available();
                }

                @Override
                public void seek(long position) throws IOException {
                    in.reset();
                    in.skipNBytes(position);
                }
            };
        }
    }

    static Sheet read(byte[] bytes) {
        Records records = new Records();
        ParquetReadOptions options = ParquetReadOptions.builder(new PlainParquetConfiguration())
                .withCodecFactory(new ParquetCodecs())
                .build();
        try (ParquetFileReader file = ParquetFileReader.open(new InMemory(bytes), options)) {
            checkDeclaredSizes(file.getRowGroups(), bytes.length);
            MessageType schema = file.getFileMetaData().getSchema();
            long count = 0;
            for (PageReadStore pages = file.readNextRowGroup(); pages != null; pages = file.readNextRowGroup()) {
                RecordReader<Group> rows = new ColumnIOFactory()
                        .getColumnIO(schema)
                        .getRecordReader(pages, new GroupRecordConverter(schema));
                for (long row = 0; row < pages.getRowCount(); row++) {
                    records.add(++count, fields(rows.read()));
                }
            }
        } catch (IOException | RuntimeException | StackOverflowError e) {
            Throwable root = e;
            while (root.getCause() != null && !(root instanceof TableException)) {
                root = root.getCause();
            }
            throw root instanceof TableException own
                    ? own
                    : new TableException("the Parquet file is damaged or cut short: " + root.getMessage());
        }
        return records.sheet();
    }

    private static void checkDeclaredSizes(List<BlockMetaData> groups, int fileSize) {
        SizeLimit.check(groups.stream()
                .flatMap(group -> group.getColumns().stream())
                .mapToDouble(column -> column.getTotalSize() > fileSize
                        ? Double.NaN
                        : Math.max((double) column.getTotalUncompressedSize(), 8.0 * column.getValueCount()))
                .sum());
    }

    private static Map<String, @Nullable Object> fields(Group group) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        for (int field = 0; field < group.getType().getFieldCount(); field++) {
            // pandas' own row index.
            if (!group.getType().getFieldName(field).startsWith("__index_level_")) {
                fields.put(group.getType().getFieldName(field), field(group, field));
            }
        }
        return fields;
    }

    private static @Nullable Object field(Group group, int field) {
        int count = group.getFieldRepetitionCount(field);
        if (group.getType().getType(field).isRepetition(Type.Repetition.REPEATED)) {
            return IntStream.range(0, count)
                    .mapToObj(index -> value(group, field, index))
                    .toList();
        }
        return count == 0 ? null : value(group, field, 0);
    }

    private static @Nullable Object value(Group group, int field, int index) {
        Type type = group.getType().getType(field);
        LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
        if (!type.isPrimitive()) {
            Group inner = group.getGroup(field, index);
            // A list is a group around a repeated group around its element.
            boolean wrapper = inner.getType().getFieldCount() == 1
                    && (meaning instanceof LogicalTypeAnnotation.ListLogicalTypeAnnotation
                            || type.isRepetition(Type.Repetition.REPEATED));
            return wrapper ? field(inner, 0) : fields(inner);
        }
        return switch (type.asPrimitiveType().getPrimitiveTypeName()) {
            case BOOLEAN -> group.getBoolean(field, index);
            case FLOAT -> group.getFloat(field, index);
            case DOUBLE -> group.getDouble(field, index);
            case INT32 -> whole(group.getInteger(field, index), meaning);
            case INT64 -> whole(group.getLong(field, index), meaning);
            case INT96 -> "(time)";
            case BINARY, FIXED_LEN_BYTE_ARRAY ->
                binary(group.getBinary(field, index).getBytes(), meaning);
        };
    }

    private static Object whole(long value, @Nullable LogicalTypeAnnotation meaning) {
        if (meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
            return BigDecimal.valueOf(value, decimal.getScale());
        }
        if (meaning instanceof LogicalTypeAnnotation.IntLogicalTypeAnnotation integer) {
            return integer.isSigned()
                    ? String.valueOf(value)
                    : Long.toUnsignedString(integer.getBitWidth() < 64 ? value & 0xFFFFFFFFL : value);
        }
        return meaning == null ? String.valueOf(value) : Moment.text(value, meaning.toString());
    }

    private static Object binary(byte[] bytes, @Nullable LogicalTypeAnnotation meaning) {
        if (meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
            return new BigDecimal(new BigInteger(bytes), decimal.getScale());
        }
        if (meaning instanceof LogicalTypeAnnotation.Float16LogicalTypeAnnotation) {
            return Npy.half(
                    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getChar());
        }
        return meaning instanceof LogicalTypeAnnotation.UUIDLogicalTypeAnnotation
                ? "uuid " + HexFormat.of().formatHex(bytes)
                : new String(bytes, UTF_8);
    }
}
