package dev.sluice.data.table;

import com.fasterxml.jackson.core.io.NumberInput;
import dev.sluice.cluster.Clusterer;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.formats.SizeLimit;
import dev.sluice.data.formats.TableException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads the commonest large table straight from its bytes: rows of nothing but plain numbers. {@link TableReader} reads
 * its first lines, and at anything that it would read otherwise or remark on, this gives up and leaves it the whole.
 */
final class PlainNumbers {
    /** More than any detection of the reader looks at. */
    private static final int HEAD_LINES = 210;

    private static final int LONGEST_NUMBER = 40;

    /** What a row takes beside its numbers, once it is a point. */
    private static final int ROW_BYTES = 80;

    private final byte[] bytes;
    private final char[] number = new char[LONGEST_NUMBER];
    private int at;

    private PlainNumbers(byte[] bytes) {
        this.bytes = bytes;
    }

    static Optional<Table> read(byte[] bytes, TableOptions options) {
        boolean plain = options.dialect().encoding() == null
                && !Objects.equals(options.dialect().decimal(), ',');
        return plain ? new PlainNumbers(bytes).read(options) : Optional.empty();
    }

    private Optional<Table> read(TableOptions options) {
        int[] lineStarts = new int[HEAD_LINES + 1];
        for (int line = 0; line < HEAD_LINES; at++) {
            if (at == bytes.length) {
                return Optional.empty();
            }
            if (bytes[at] == '\n') {
                lineStarts[++line] = at + 1;
            }
        }
        Table head;
        try {
            head = TableReader.readAnyhow(Arrays.copyOf(bytes, at), "", options);
        } catch (TableException e) {
            return Optional.empty();
        }
        int headerLines = HEAD_LINES - head.points().length;
        if (!head.notices().isEmpty()
                || headerLines > 1
                || !head.texts().isEmpty()
                || head.measures().stream().anyMatch(measure -> measure.kind() != Measure.Kind.NUMBER)) {
            return Optional.empty();
        }
        at = lineStarts[headerLines];
        double[][] points = rows(head.columns().size());
        if (points == null
                || !Arrays.deepEquals(Arrays.copyOf(points, head.points().length), head.points())
                || TableReader.endsInSums(points)) {
            return Optional.empty();
        }
        return Optional.of(Table.numbered(Matrix.of(points), head.columns()));
    }

    private double @Nullable [][] rows(int width) {
        int end = at;
        while (end < bytes.length && isNumeric(bytes[end])) {
            end++;
        }
        byte delimiter = end < bytes.length ? bytes[end] : 0;
        if (width > 1 && delimiter != ',' && delimiter != '\t' && delimiter != ' ') {
            return null;
        }
        long lines = 0;
        for (byte character : bytes) {
            lines += character == '\n' ? 1 : 0;
        }
        SizeLimit.check(lines * (8.0 * width + ROW_BYTES));
        List<double[]> rows = new ArrayList<>();
        while (at < bytes.length) {
            double[] row = new double[width];
            for (int column = 0; column < width; column++) {
                row[column] = number();
                if (!(Math.abs(row[column]) <= Clusterer.LARGEST_COORDINATE)
                        || !(column + 1 < width ? skip(delimiter) : endLine())) {
                    return null;
                }
            }
            rows.add(row);
        }
        return rows.toArray(double[][]::new);
    }

    /** Not a number, if the next cell is none. A leading zero may be what follows a decimal comma. */
    private double number() {
        int length = 0;
        for (; at < bytes.length && length < LONGEST_NUMBER && isNumeric(bytes[at]); at++) {
            number[length++] = (char) bytes[at];
        }
        if (length == 0 || (length > 1 && number[0] == '0' && Character.isDigit(number[1]))) {
            return Double.NaN;
        }
        try {
            return NumberInput.parseDouble(number, 0, length, true);
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }

    private boolean endLine() {
        skip((byte) '\r');
        return skip((byte) '\n') || at == bytes.length;
    }

    private boolean skip(byte expected) {
        boolean there = at < bytes.length && bytes[at] == expected;
        at += there ? 1 : 0;
        return there;
    }

    private static boolean isNumeric(byte c) {
        return (c >= '0' && c <= '9') || c == '.' || c == '-' || c == '+' || c == 'e' || c == 'E';
    }
}
