package dev.sluice.data.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.data.formats.Numbers;
import dev.sluice.data.formats.SizeLimit;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.CharBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoublePredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.sparse.csc.CommonOps_DSCC;

/** Real matrices in Matrix Market's forms, and plain lists of numbers. EJML's reader knows one form, and names no line. */
public final class MatrixMarket {
    private static final String MARK = "%%MatrixMarket";
    private static final Pattern BANNER = Pattern.compile(
            "(?i)" + MARK
                    + "\\s+matrix\\s+(coordinate|array)\\s+(real|double|(?:unsigned-)?integer|pattern)\\s+(general|symmetric|skew-symmetric)\\s*");
    private static final Pattern SPACE = Pattern.compile("\\s+");

    private final Path file;
    private final BufferedReader reader;
    private long line;

    private interface Reading<T> {
        T from(MatrixMarket file) throws IOException;
    }

    private MatrixMarket(Path file, BufferedReader reader) {
        this.file = file;
        this.reader = reader;
    }

    public static DMatrixSparseCSC matrix(Path file) {
        return read(file, MatrixMarket::matrix);
    }

    /** One number on each line, or a matrix of one column or row. */
    public static double[] numbers(Path file, DoublePredicate fits, String wanted) {
        return read(file, in -> {
            if (in.hasBanner()) {
                return in.vector(fits, wanted);
            }
            DoubleStream.Builder numbers = DoubleStream.builder();
            for (double[] next = in.next(1); next.length > 0; next = in.next(1)) {
                if (!fits.test(next[0])) {
                    throw in.refusal(next[0] + " is not " + wanted);
                }
                numbers.add(next[0]);
            }
            return numbers.build().toArray();
        });
    }

    private static <T> T read(Path file, Reading<T> reading) {
        try (BufferedReader reader = Files.newBufferedReader(file, ISO_8859_1)) {
            return reading.from(new MatrixMarket(file, reader));
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "cannot read " + file + ": " + (e instanceof NoSuchFileException ? "there is no such file" : e), e);
        }
    }

    private boolean hasBanner() throws IOException {
        CharBuffer start = CharBuffer.allocate(MARK.length());
        reader.mark(MARK.length());
        reader.read(start);
        reader.reset();
        return MARK.equalsIgnoreCase(start.flip().toString());
    }

    private double[] vector(DoublePredicate fits, String wanted) throws IOException {
        DMatrixSparseCSC matrix = matrix();
        if (Math.min(matrix.numRows, matrix.numCols) != 1) {
            throw new IllegalArgumentException(file + " has " + matrix.numRows + " rows and " + matrix.numCols
                    + " columns, and should be one column");
        }
        double[] values =
                DConvertMatrixStruct.convert(matrix, (DMatrixRMaj) null).getData();
        for (int at = 0; at < values.length; at++) {
            if (!fits.test(values[at])) {
                throw new IllegalArgumentException(
                        file + ", entry " + (at + 1) + ": " + values[at] + " is not " + wanted);
            }
        }
        return values;
    }

    private DMatrixSparseCSC matrix() throws IOException {
        line++;
        Matcher banner = BANNER.matcher(Objects.requireNonNullElse(reader.readLine(), ""));
        if (!banner.matches()) {
            throw refusal("a real matrix begins like '%%MatrixMarket matrix coordinate real general'");
        }
        boolean dense = banner.group(1).equalsIgnoreCase("array");
        boolean valued = !banner.group(2).equalsIgnoreCase("pattern");
        int mirror = banner.group(3).equalsIgnoreCase("general")
                ? 0
                : banner.group(3).equalsIgnoreCase("symmetric") ? 1 : -1;
        double[] sizes = required(dense ? 2 : 3);
        if (Arrays.stream(sizes).anyMatch(size -> size < 0 || size != (int) size)
                || (mirror != 0 && sizes[0] != sizes[1])) {
            throw refusal("these are not the sizes of such a matrix");
        }
        SizeLimit.check(100 * (sizes[0] + sizes[1]));
        DMatrixSparseTriplet entries = new DMatrixSparseTriplet((int) sizes[0], (int) sizes[1], 16);
        for (int column = 1; dense && column <= entries.numCols; column++) {
            for (int row = mirror == 0 ? 1 : mirror > 0 ? column : column + 1; row <= entries.numRows; row++) {
                add(entries, row, column, required(1)[0], mirror);
            }
        }
        for (int count = 0; !dense && count < sizes[2]; count++) {
            double[] entry = required(valued ? 3 : 2);
            add(entries, entry[0], entry[1], valued ? entry[2] : 1, mirror);
        }
        if (next(dense ? 1 : valued ? 3 : 2).length > 0) {
            throw refusal("there are more entries than the header says");
        }
        DMatrixSparseCSC matrix = DConvertMatrixStruct.convert(entries, (DMatrixSparseCSC) null);
        CommonOps_DSCC.duplicatesAdd(matrix, null);
        return matrix;
    }

    private void add(DMatrixSparseTriplet entries, double row, double column, double value, int mirror) {
        if (row != (int) row
                || column != (int) column
                || row < 1
                || column < 1
                || row > entries.numRows
                || column > entries.numCols) {
            throw refusal("the entry is outside the " + entries.numRows + " rows and " + entries.numCols + " columns");
        }
        if (value != 0) {
            entries.addItem((int) row - 1, (int) column - 1, value);
        }
        if (value != 0 && mirror != 0 && row != column) {
            entries.addItem((int) column - 1, (int) row - 1, mirror * value);
        }
    }

    private double[] required(int count) throws IOException {
        double[] numbers = next(count);
        if (numbers.length == 0) {
            throw refusal("the file ends before its last entry");
        }
        return numbers;
    }

    /** The next line's numbers, or none at the end. */
    private double[] next(int count) throws IOException {
        for (String text = reader.readLine(); text != null; text = reader.readLine()) {
            line++;
            if (!text.isBlank() && !text.startsWith("%") && !text.startsWith("#")) {
                double[] numbers = SPACE.splitAsStream(text.strip())
                        .mapToDouble(this::number)
                        .toArray();
                if (numbers.length != count) {
                    throw refusal("there are " + numbers.length + " numbers, and should be " + count);
                }
                return numbers;
            }
        }
        return new double[0];
    }

    private double number(String text) {
        if (!Numbers.POINT.accepts(text) || !Double.isFinite(Numbers.POINT.parse(text))) {
            throw refusal("'" + text + "' is not a finite number");
        }
        return Numbers.POINT.parse(text);
    }

    private IllegalArgumentException refusal(String problem) {
        return new IllegalArgumentException(file + ", line " + line + ": " + problem);
    }
}
