package dev.sluice.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** NumPy's .npy files: a vector or a matrix of booleans, integers or floats, in either order of axes and of bytes. */
public final class Npy {
    private static final Pattern TYPE = Pattern.compile("'descr': *'([<>|=])([biuf])([1248])'");
    private static final Pattern SHAPE = Pattern.compile("'shape': *\\((\\d{1,18})L?,(?: *(\\d{1,18})L?,?)?\\)");
    private static final int LONGEST_HEADER = 1 << 16;
    /** What a row's array takes beside its numbers, with its id. */
    private static final int ROW_BYTES = 80;

    private Npy() {}

    public static boolean isOne(byte[] bytes) {
        return Text.startsWith(bytes, 0x93, 'N', 'U', 'M', 'P', 'Y');
    }

    public static double[][] read(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        int start = bytes.length > 6 && bytes[6] == 1 ? 10 : 12;
        int length = bytes.length < start ? -1 : start == 10 ? in.getChar(8) : in.getInt(8);
        if (length < 0 || length > Math.min(LONGEST_HEADER, bytes.length - start)) {
            throw new TableException("the .npy header is damaged");
        }
        String header = new String(bytes, start, length, UTF_8);
        Matcher type = TYPE.matcher(header);
        Matcher shape = SHAPE.matcher(header);
        if (!type.find() || !shape.find() || type.group().endsWith("f1'")) {
            throw new TableException("the .npy file must hold real numbers in one or two dimensions, but it has "
                    + header.substring(0, Math.min(200, header.length())).strip());
        }
        double rows = Double.parseDouble(shape.group(1));
        double width = shape.group(2) == null ? 1 : Double.parseDouble(shape.group(2));
        int size = Integer.parseInt(type.group(3));
        SizeLimit.check(rows * (8 * width + ROW_BYTES));
        if (rows * width == 0 || rows * width * size > bytes.length - start - length) {
            throw new TableException(
                    rows * width == 0
                            ? "the array is empty"
                            : "the .npy file is cut short: it declares %.0f × %.0f numbers".formatted(rows, width));
        }
        in.order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN)
                .position(start + length);
        double[][] points = new double[(int) rows][(int) width];
        boolean byColumn = header.matches("(?s).*'fortran_order': *True.*");
        char kind = type.group(2).charAt(0);
        int run = byColumn ? points.length : points[0].length;
        for (int i = 0; i < rows * width; i++) {
            points[byColumn ? i % run : i / run][byColumn ? i / run : i % run] =
                    kind == 'f' ? real(in, size) : whole(in, size, kind == 'i');
        }
        return points;
    }

    static Sheet sheet(byte[] bytes) {
        double[][] points = read(bytes);
        SizeLimit.check((double) points.length * points[0].length * (SizeLimit.CELL_BYTES + 20));
        List<Sheet.Row> rows = IntStream.range(0, points.length)
                .mapToObj(row -> new Sheet.Row(
                        row + 1L,
                        Arrays.stream(points[row]).mapToObj(String::valueOf).toList()))
                .toList();
        return new Sheet(List.of(), rows, points[0].length, Sheet.TYPED, Set.of());
    }

    private static double real(ByteBuffer in, int size) {
        return size == 8 ? in.getDouble() : size == 4 ? in.getFloat() : half(in.getChar());
    }

    static double half(int bits) {
        int exponent = bits >> 10 & 31;
        int fraction = bits & 1023;
        double size = exponent == 31
                ? Double.NaN
                : Math.scalb((double) (exponent == 0 ? 2 * fraction : 1024 + fraction), exponent - 25);
        return (bits & 0x8000) == 0 ? size : -size;
    }

    private static double whole(ByteBuffer in, int size, boolean signed) {
        double value =
                size == 1 ? in.get() : size == 2 ? in.getShort() : size == 4 ? in.getInt() : (double) in.getLong();
        return signed || value >= 0 ? value : value + Math.scalb(1.0, 8 * size);
    }
}
