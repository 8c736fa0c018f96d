package dev.sluice.data.formats;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A vector as its bytes. Nothing says what they are, but only the right type gives numbers that are all of one moderate size. */
final class PackedFloats {
    private static final Pattern HEX = Pattern.compile("(?:\\\\{1,2}x|0x)?(\\p{XDigit}++)");
    private static final Pattern BASE64 = Pattern.compile("(?:b['\"])?([-\\w+/]++)=*+['\"]?");
    /** Read as a wrong type, the sizes spread over many more powers of ten. */
    private static final double WIDEST_SPREAD = 30;

    private static final double LARGEST = 1e4;

    private PackedFloats() {}

    /** From base64 or hexadecimal. */
    static Optional<double[]> of(String cell) {
        if (cell.length() < Float.BYTES * Records.SHORT_LIST) {
            return Optional.empty();
        }
        Matcher hex = HEX.matcher(cell);
        if (hex.matches() && hex.group(1).length() % 2 == 0) {
            return of(HexFormat.of().parseHex(hex.group(1)));
        }
        Matcher base64 = BASE64.matcher(cell);
        return base64.matches() && base64.group(1).length() % 4 != 1
                ? of(Base64.getDecoder()
                        .decode(base64.group(1).replace('-', '+').replace('_', '/')))
                : Optional.empty();
    }

    static Optional<double[]> of(byte[] bytes) {
        // Plain text has no byte above 127.
        if (IntStream.range(0, bytes.length).allMatch(at -> bytes[at] >= 0) && bytes.length > 0 && bytes[0] != 0) {
            return Optional.empty();
        }
        for (int size : List.of(Float.BYTES, Double.BYTES, Short.BYTES)) {
            for (ByteOrder order : List.of(ByteOrder.LITTLE_ENDIAN, ByteOrder.BIG_ENDIAN)) {
                // Fewer bytes are too often such numbers by chance.
                if (bytes.length % size == 0 && bytes.length >= Math.max(size, Float.BYTES) * Records.SHORT_LIST) {
                    double[] values = read(ByteBuffer.wrap(bytes).order(order), size);
                    if (arePlausible(values)) {
                        return Optional.of(values);
                    }
                }
            }
        }
        return Optional.empty();
    }

    private static double[] read(ByteBuffer bytes, int size) {
        double[] values = new double[bytes.remaining() / size];
        Arrays.setAll(
                values,
                at -> size == Float.BYTES
                        ? bytes.getFloat(size * at)
                        : size == Double.BYTES ? bytes.getDouble(size * at) : Npy.half(bytes.getChar(size * at)));
        return values;
    }

    private static boolean arePlausible(double[] values) {
        if (!Arrays.stream(values).allMatch(value -> Math.abs(value) < LARGEST)) {
            return false;
        }
        double[] sizes = Arrays.stream(values)
                .map(Math::abs)
                .filter(size -> size > 0)
                .sorted()
                .toArray();
        return sizes.length == 0
                || (sizes[sizes.length / 2] > 1 / LARGEST
                        && sizes[sizes.length * 9 / 10] < WIDEST_SPREAD * sizes[sizes.length / 2]);
    }
}
