package dev.sluice.data.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.core.graph.Matrix;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.Converter;
import org.apache.parquet.io.api.GroupConverter;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.io.api.RecordMaterializer;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** Builds Parquet's records as maps, lists, numbers and texts. A list of floats is an array, and is never boxed. */
final class ParquetValues extends RecordMaterializer<Object> {
    private final Fields root;
    private Object current = Map.of();

    ParquetValues(MessageType schema) {
        root = new Fields(schema, false, record -> current = Objects.requireNonNull(record));
    }

    @Override
    public Object getCurrentRecord() {
        return current;
    }

    @Override
    public GroupConverter getRootConverter() {
        return root;
    }

    private static Converter converter(Type type, Consumer<@Nullable Object> parent) {
        if (type.isPrimitive()) {
            // Impala's and older Spark's timestamps.
            boolean isTime = type.asPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.INT96;
            return new Value(type.getLogicalTypeAnnotation(), isTime ? unused -> parent.accept("(time)") : parent);
        }
        GroupType group = type.asGroupType();
        // A list is a group around a repeated group around its element.
        boolean list = group.getFieldCount() == 1
                && type.getLogicalTypeAnnotation() instanceof LogicalTypeAnnotation.ListLogicalTypeAnnotation;
        if (list && !group.getType(0).isPrimitive() && isFloat(group.getType(0).asGroupType())) {
            return new Floats(parent);
        }
        return new Fields(
                group, list || (group.getFieldCount() == 1 && type.isRepetition(Type.Repetition.REPEATED)), parent);
    }

    private static boolean isFloat(GroupType element) {
        return element.getFieldCount() == 1
                && element.getType(0).isPrimitive()
                && !element.getType(0).isRepetition(Type.Repetition.REPEATED)
                && element.getType(0).asPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.FLOAT;
    }

    /** A wrapper stands for its only field. */
    private static final class Fields extends GroupConverter {
        private final GroupType type;
        private final boolean wrapper;
        private final Consumer<@Nullable Object> parent;
        private final Converter[] converters;
        private final List<List<@Nullable Object>> values = new ArrayList<>();

        Fields(GroupType type, boolean wrapper, Consumer<@Nullable Object> parent) {
            this.type = type;
            this.wrapper = wrapper;
            this.parent = parent;
            converters = new Converter[type.getFieldCount()];
            Arrays.setAll(converters, field -> {
                List<@Nullable Object> own = new ArrayList<>();
                values.add(own);
                return converter(type.getType(field), own::add);
            });
        }

        @Override
        public Converter getConverter(int field) {
            return converters[field];
        }

        @Override
        public void start() {
            values.forEach(List::clear);
        }

        @Override
        public void end() {
            if (wrapper) {
                parent.accept(field(0));
                return;
            }
            Map<String, @Nullable Object> fields = new LinkedHashMap<>();
            IntStream.range(0, converters.length).forEach(field -> fields.put(type.getFieldName(field), field(field)));
            parent.accept(fields);
        }

        private @Nullable Object field(int field) {
            List<@Nullable Object> own = values.get(field);
            return type.getType(field).isRepetition(Type.Repetition.REPEATED)
                    ? new ArrayList<>(own)
                    : own.isEmpty() ? null : own.get(0);
        }
    }

    /** An element that is null is not a number. */
    private static final class Floats extends GroupConverter {
        private final Consumer<@Nullable Object> parent;
        private float[] values = new float[16];
        private int size;

        private final Converter number = new PrimitiveConverter() {
            @Override
            public void addFloat(float value) {
                values[size] = value;
            }
        };

        private final Converter element = new GroupConverter() {
            @Override
            public Converter getConverter(int field) {
                return number;
            }

            @Override
            public void start() {
                values = size == values.length ? Arrays.copyOf(values, 2 * size) : values;
                values[size] = Float.NaN;
            }

            @Override
            public void end() {
                size++;
            }
        };

        Floats(Consumer<@Nullable Object> parent) {
            this.parent = parent;
        }

        @Override
        public Converter getConverter(int field) {
            return element;
        }

        @Override
        public void start() {
            size = 0;
        }

        @Override
        public void end() {
            parent.accept(Arrays.copyOf(values, size));
        }
    }

    private static final class Value extends PrimitiveConverter {
        private final @Nullable LogicalTypeAnnotation meaning;
        private final Consumer<@Nullable Object> parent;

        Value(@Nullable LogicalTypeAnnotation meaning, Consumer<@Nullable Object> parent) {
            this.meaning = meaning;
            this.parent = parent;
        }

        @Override
        public void addBoolean(boolean value) {
            parent.accept(value);
        }

        @Override
        public void addFloat(float value) {
            parent.accept(value);
        }

        @Override
        public void addDouble(double value) {
            parent.accept(value);
        }

        @Override
        public void addInt(int value) {
            parent.accept(whole(value, meaning));
        }

        @Override
        public void addLong(long value) {
            parent.accept(whole(value, meaning));
        }

        @Override
        public void addBinary(Binary value) {
            parent.accept(binary(value.getBytes(), meaning));
        }
    }

    private static Object whole(long value, @Nullable LogicalTypeAnnotation meaning) {
        if (meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
            return BigDecimal.valueOf(value, decimal.getScale());
        }
        if (meaning instanceof LogicalTypeAnnotation.IntLogicalTypeAnnotation integer) {
            return integer.isSigned()
                    ? BigInteger.valueOf(value)
                    : new BigInteger(Long.toUnsignedString(integer.getBitWidth() < 64 ? value & 0xFFFFFFFFL : value));
        }
        return meaning == null ? (Object) value : Moment.text(value, meaning.toString());
    }

    private static Object binary(byte[] bytes, @Nullable LogicalTypeAnnotation meaning) {
        if (meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
            return new BigDecimal(new BigInteger(bytes), decimal.getScale());
        }
        if (meaning instanceof LogicalTypeAnnotation.Float16LogicalTypeAnnotation) {
            return Npy.half(
                    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getChar());
        }
        Optional<double[]> vector = meaning == null ? PackedFloats.of(bytes) : Optional.empty();
        if (vector.isPresent()) {
            return Matrix.compact(vector.get());
        }
        return meaning instanceof LogicalTypeAnnotation.UUIDLogicalTypeAnnotation
                ? "uuid " + HexFormat.of().formatHex(bytes)
                : new String(bytes, UTF_8);
    }
}
