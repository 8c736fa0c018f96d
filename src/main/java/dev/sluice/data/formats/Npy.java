package dev.sluice.data.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.core.graph.Matrix;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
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

    public static Matrix read(byte[] bytes) {
        try {
            return read(new ByteArrayInputStream(bytes), bytes.length);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** From a stream of this length, a row at a time. Long rows of a type that floats can hold are floats. */
    public static Matrix read(InputStream file, long fileLength) throws IOException {
        byte[] magic = file.readNBytes(8);
        int start = magic.length > 6 && magic[6] == 1 ? 10 : 12;
        ByteBuffer declared =
                ByteBuffer.wrap(Arrays.copyOf(file.readNBytes(start - 8), 4)).order(ByteOrder.LITTLE_ENDIAN);
        int length = fileLength < start ? -1 : declared.getInt();
        if (length < 0 || length > Math.min(LONGEST_HEADER, fileLength - start)) {
            throw new TableException("the .npy header is damaged");
        }
        String header = new String(file.readNBytes(length), UTF_8);
        Matcher type = TYPE.matcher(header);
        Matcher shape = SHAPE.matcher(header);
        if (!type.find() || !shape.find() || type.group().endsWith("f1'")) {
            throw new TableException("the .npy file must hold real numbers in one or two dimensions, but it has "
                    + header.substring(0, Math.min(200, header.length())).strip());
        }
        double rows = Double.parseDouble(shape.group(1));
        double width = shape.group(2) == null ? 1 : Double.parseDouble(shape.group(2));
        int size = Integer.parseInt(type.group(3));
        char kind = type.group(2).charAt(0);
        boolean byColumn = header.matches("(?s).*'fortran_order': *True.*");
        boolean floats = width > Records.SHORT_LIST && !byColumn && size <= (kind == 'f' ? 4 : 2);
        SizeLimit.check(rows * ((floats ? 4 : 8) * width + ROW_BYTES));
        if (rows * width == 0 || rows * width * size > fileLength - start - length) {
            throw new TableException(
                    rows * width == 0
                            ? "the array is empty"
                            : "the .npy file is cut short: it declares %.0f × %.0f numbers".formatted(rows, width));
        }
        ByteBuffer run = ByteBuffer.allocate(size * (int) (byColumn ? rows : width))
                .order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        return floats
                ? Matrix.of(floats(file, run, new float[(int) rows][], kind, size))
                : Matrix.of(doubles(file, run, new double[(int) rows][(int) width], kind, size, byColumn));
    }

    private static float[][] floats(InputStream file, ByteBuffer run, float[][] points, char kind, int size)
            throws IOException {
        for (int row = 0; row < points.length; row++) {
            fill(run, file);
            float[] point = new float[run.capacity() / size];
            if (size == Float.BYTES) {
                run.asFloatBuffer().get(point);
            } else {
                for (int k = 0; k < point.length; k++) {
                    point[k] = (float) number(run, kind, size);
                }
            }
            points[row] = point;
        }
        return points;
    }

    private static double[][] doubles(
            InputStream file, ByteBuffer run, double[][] points, char kind, int size, boolean byColumn)
            throws IOException {
        for (int outer = 0; outer < (byColumn ? points[0].length : points.length); outer++) {
            fill(run, file);
            for (int inner = 0; run.hasRemaining(); inner++) {
                points[byColumn ? inner : outer][byColumn ? outer : inner] = number(run, kind, size);
            }
        }
        return points;
    }

    private static void fill(ByteBuffer run, InputStream file) throws IOException {
        if (file.readNBytes(run.clear().array(), run.arrayOffset(), run.capacity()) < run.capacity()) {
            throw new TableException("the .npy file is cut short");
        }
    }

    private static double number(ByteBuffer in, char kind, int size) {
        return kind == 'f' ? real(in, size) : whole(in, size, kind == 'i');
    }

    public static Sheet sheet(byte[] bytes) {
        double[][] points = read(bytes).doubles();
        SizeLimit.check((double) points.length * points[0].length * (SizeLimit.CELL_BYTES + 20));
        List<Sheet.Row> rows = IntStream.range(0, points.length)
                .mapToObj(row -> new Sheet.Row(
                        row + 1L,
                        Arrays.stream(points[row]).mapToObj(String::valueOf).toList()))
                .toList();
        return new Sheet(List.of(), rows, points[0].length, Sheet.TYPED, Sheet.Declared.NOTHING);
    }

    private static double real(ByteBuffer in, int size) {
        return size == 8 ? in.getDouble() : size == 4 ? in.getFloat() : half(in.getChar());
    }

    static double half(int bits) {
        int exponent = bits >> 10 & 31;
        int fraction = bits & 1023;
        double size = exponent == 31
                ? Double.NaN
                : exponent == 0 ? fraction * 0x1p-24 : Float.intBitsToFloat((exponent + 112) << 23 | fraction << 13);
        return (bits & 0x8000) == 0 ? size : -size;
    }

    private static double whole(ByteBuffer in, int size, boolean signed) {
        double value =
                size == 1 ? in.get() : size == 2 ? in.getShort() : size == 4 ? in.getInt() : (double) in.getLong();
        return signed || value >= 0 ? value : value + Math.scalb(1.0, 8 * size);
    }
}
