package dev.sluice.data.formats;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.jspecify.annotations.Nullable;

/** An Excel workbook's sheet, as a grid of what its cells hold. A formula is its last value, and a date is a date and not its serial. */
public final class Workbook {
    /** What is left of a number format without its colours, locales and literal text shows a date if it has these. */
    private static final Pattern LITERAL = Pattern.compile("\\[[^]]*]|\"[^\"]*\"|\\\\.");

    private static final Pattern DATE = Pattern.compile("(?i)[ydh]|mm");

    private Workbook() {}

    public static boolean isOne(byte[] bytes) {
        return Text.startsWith(bytes, 'P', 'K', 3, 4)
                && new String(
                                bytes,
                                Math.max(0, bytes.length - 65_536),
                                Math.min(bytes.length, 65_536),
                                StandardCharsets.ISO_8859_1)
                        .contains("xl/workbook.xml");
    }

    /** The sheet is given by its name or its number from 1, or else is the first. */
    public static Grid read(byte[] bytes, @Nullable String wanted, List<String> notices) {
        try {
            checkSize(bytes);
            try (ReadableWorkbook book =
                    new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, false))) {
                List<String> names =
                        book.getSheets().map(sheet -> sheet.getName()).toList();
                int index = wanted == null
                        ? 0
                        : names.contains(wanted)
                                ? names.indexOf(wanted)
                                : wanted.matches("\\d{1,6}") ? Integer.parseInt(wanted) - 1 : -1;
                var sheet = (index < 0 ? Optional.<org.dhatim.fastexcel.reader.Sheet>empty() : book.getSheet(index))
                        .orElseThrow(() ->
                                new TableException("there is no sheet '" + wanted + "'; the sheets are " + names));
                if (wanted == null && names.size() > 1) {
                    notices.add("the first sheet of " + names + " is read; --sheet names another");
                }
                SizeLimit limit = new SizeLimit();
                List<Sheet.Row> rows = new ArrayList<>();
                try (var lines = sheet.openStream()) {
                    lines.forEach(row -> {
                        limit.take((long) SizeLimit.CELL_BYTES * row.getCellCount());
                        rows.add(new Sheet.Row(
                                row.getRowNum(),
                                row.stream().map(Workbook::text).toList()));
                    });
                }
                return new Grid(Sheet.TYPED, aligned(rows));
            }
        } catch (TableException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw new TableException("the Excel workbook is damaged or cut short: " + e.getMessage());
        }
    }

    private static void checkSize(byte[] bytes) throws IOException {
        SizeLimit limit = new SizeLimit();
        byte[] buffer = new byte[1 << 16];
        try (ZipFile zip = ZipFile.builder().setByteArray(bytes).get()) {
            for (var entry : Collections.list(zip.getEntries())) {
                try (InputStream in = zip.getInputStream(entry)) {
                    for (int count = 0; count >= 0; count = in.read(buffer)) {
                        limit.take(count);
                    }
                }
            }
        }
    }

    /** A sheet leaves out a row's last empty cells, and its table may begin in any column. */
    private static List<Sheet.Row> aligned(List<Sheet.Row> rows) {
        IntSummaryStatistics used = rows.stream()
                .flatMapToInt(row -> IntStream.range(0, row.cells().size()).filter(column -> !row.isEmpty(column)))
                .summaryStatistics();
        SizeLimit.check(Math.max(0, 8.0 * rows.size() * used.getMax()));
        return rows.stream()
                .map(row -> new Sheet.Row(
                        row.line(),
                        IntStream.rangeClosed(used.getMin(), used.getMax())
                                .mapToObj(row::cell)
                                .toList()))
                .toList();
    }

    private static String text(@Nullable Cell cell) {
        if (cell == null || cell.getValue() == null) {
            return "";
        }
        if (!(cell.getValue() instanceof BigDecimal number)) {
            return cell.getValue().toString().strip();
        }
        int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        boolean date = (id >= 14 && id <= 22)
                || DATE.matcher(LITERAL.matcher(Objects.toString(cell.getDataFormatString(), ""))
                                .replaceAll(""))
                        .find();
        return date && cell.getType() == CellType.NUMBER
                ? cell.asDate().toString()
                : Math.abs(number.scale()) < 30 ? number.toPlainString() : number.toString();
    }
}
