package dev.sluice.wire;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import org.apache.avro.Schema;

/**
 * Walks an Avro body before it is decoded. Avro allocates whatever length a message declares, and its own limits are
 * global to the JVM; here every length must fit in the bytes that are really there.
 */
final class BodyCheck {
    private static final int DEEPEST = 32;
    private static final int NUMBER_BYTES = 28;
    private static final int OBJECT_BYTES = 64;

    private final ByteBuffer body;
    /** Items may take no bytes at all, so their number is bounded apart. */
    private long itemsLeft;
    /** An item of one byte becomes an object of dozens. */
    private long heapLeft = Runtime.getRuntime().maxMemory() / 2;

    private BodyCheck(ByteBuffer body) {
        this.body = body;
        itemsLeft = body.remaining();
    }

    static void verify(Schema schema, byte[] bytes, int offset) {
        BodyCheck check = new BodyCheck(ByteBuffer.wrap(bytes, offset, bytes.length - offset));
        try {
            check.walk(schema, schema.getName(), 0);
        } catch (BufferUnderflowException e) {
            throw new MalformedMessageException("the message ends before its " + schema.getName() + " does");
        }
        if (check.body.hasRemaining()) {
            throw new MalformedMessageException(
                    check.body.remaining() + " bytes are left over after a " + schema.getName());
        }
    }

    private void walk(Schema schema, String field, int depth) {
        if (depth > DEEPEST) {
            throw new MalformedMessageException(field + " is nested more than " + DEEPEST + " deep");
        }
        switch (schema.getType()) {
            case NULL -> {}
            case BOOLEAN -> skip(1);
            case FLOAT -> skip(4);
            case DOUBLE -> skip(8);
            case FIXED -> skip(schema.getFixedSize());
            case INT, LONG -> number();
            case BYTES -> skip(length(field, number()));
            case STRING -> text(field);
            case ENUM -> choice(field, schema.getEnumSymbols().size());
            case UNION ->
                walk(schema.getTypes().get(choice(field, schema.getTypes().size())), field, depth + 1);
            case RECORD -> schema.getFields().forEach(member -> walk(member.schema(), member.name(), depth + 1));
            case ARRAY, MAP -> blocks(schema, field, depth);
        }
    }

    private void blocks(Schema schema, String field, int depth) {
        boolean map = schema.getType() == Schema.Type.MAP;
        for (long count = number(); count != 0; count = number()) {
            if (count < 0) {
                count = -count;
                length(field, number());
            }
            if (count < 0 || count > itemsLeft) {
                throw new MalformedMessageException(
                        field + " declares " + count + " items, more than the message holds");
            }
            itemsLeft -= count;
            heapLeft -= count * (map ? OBJECT_BYTES : heapBytes(schema.getElementType()));
            if (heapLeft < 0) {
                throw new MalformedMessageException(
                        field + " has so many items that they would fill half the heap; send smaller messages");
            }
            for (long item = 0; item < count; item++) {
                if (map) {
                    text(field);
                }
                walk(map ? schema.getValueType() : schema.getElementType(), field, depth + 1);
            }
        }
    }

    private static int heapBytes(Schema item) {
        return switch (item.getType()) {
            case RECORD -> OBJECT_BYTES * item.getFields().size();
            case ARRAY, MAP, STRING, BYTES -> OBJECT_BYTES;
            default -> NUMBER_BYTES;
        };
    }

    private void text(String field) {
        int length = length(field, number());
        int start = body.position();
        int bits = 0;
        for (int i = 0; i < length; i++) {
            bits |= body.get();
        }
        if (bits < 0) {
            try {
                StandardCharsets.UTF_8.newDecoder().decode(body.slice(start, length));
            } catch (CharacterCodingException e) {
                throw new MalformedMessageException(field + " is not valid UTF-8");
            }
        }
    }

    private int length(String field, long declared) {
        if (declared < 0 || declared > body.remaining()) {
            throw new MalformedMessageException(
                    field + " declares a length of " + declared + ", with " + body.remaining() + " bytes left");
        }
        return (int) declared;
    }

    private int choice(String field, int options) {
        long index = number();
        if (index < 0 || index >= options) {
            throw new MalformedMessageException(field + " picks option " + index + " of " + options);
        }
        return (int) index;
    }

    private void skip(int bytes) {
        if (bytes > body.remaining()) {
            throw new BufferUnderflowException();
        }
        body.position(body.position() + bytes);
    }

    /** A zigzag varint. */
    private long number() {
        long value = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            byte next = body.get();
            value |= (long) (next & 0x7F) << shift;
            if (next >= 0) {
                return (value >>> 1) ^ -(value & 1);
            }
        }
        throw new MalformedMessageException("a number is longer than 10 bytes");
    }
}
