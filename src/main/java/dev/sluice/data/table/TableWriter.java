package dev.sluice.data.table;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import dev.sluice.data.formats.Amount;
import dev.sluice.data.formats.Numbers;
import dev.sluice.data.formats.Sheet;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes ids and clusters as CSV that is safe to open in a spreadsheet. */
public final class TableWriter {
    private static final Pattern FORMULA = Pattern.compile("(?s)(\\s*[-=+@＝＋－＠]|[\t\r\n']).*");

    /** A column of cluster numbers, one for each id. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Column(String name, int[] labels) {}

    private TableWriter() {}

    public static void write(Path file, List<String> ids, List<Column> columns) throws IOException {
        write(file, ',', List.of("id"), ids.stream().map(List::of).toList(), columns);
    }

    /** The sheet's own rows with the columns added, cut by the sheet's own delimiter if that is a usual one. */
    public static void write(Path file, Sheet sheet, List<Column> columns) throws IOException {
        List<String> names = IntStream.range(0, sheet.width())
                .mapToObj(column -> sheet.names().isEmpty() ? "column " + (column + 1) : sheet.name(column))
                .toList();
        List<List<String>> rows = sheet.data().stream()
                .map(row ->
                        IntStream.range(0, sheet.width()).mapToObj(row::cell).toList())
                .toList();
        write(file, ";\t".indexOf(sheet.delimiter()) >= 0 ? sheet.delimiter() : ',', names, rows, columns);
    }

    private static void write(
            Path file, char delimiter, List<String> names, List<List<String>> rows, List<Column> columns)
            throws IOException {
        try (Writer out = Files.newBufferedWriter(file);
                CsvWriter csv = CsvWriter.builder()
                        .fieldSeparator(delimiter)
                        .quoteStrategy(new QuoteOtherDelimiters())
                        .build(out)) {
            // Without the mark, Excel reads UTF-8 as its local code page. It is left out where it is not needed.
            if (Stream.concat(names.stream(), rows.stream().flatMap(List::stream))
                    .anyMatch(cell -> cell.chars().anyMatch(c -> c > 127))) {
                out.write('\uFEFF');
            }
            List<String> header = new ArrayList<>(names);
            for (Column column : columns) {
                String name = column.name;
                while (names.contains(name)) {
                    name += "_new";
                }
                header.add(name);
            }
            csv.writeRecord(header.stream().map(TableWriter::harmless).toList());
            for (int row = 0; row < rows.size(); row++) {
                int at = row;
                csv.writeRecord(Stream.concat(
                                rows.get(row).stream().map(TableWriter::harmless),
                                columns.stream().map(column -> String.valueOf(column.labels[at])))
                        .toList());
            }
        }
    }

    /** Text that a spreadsheet would run as a formula, or that begins with an apostrophe, gets one in front. */
    public static String harmless(String cell) {
        return FORMULA.matcher(cell).matches()
                        && !Numbers.isNumber(cell)
                        && (Amount.of(cell).isEmpty() || cell.chars().anyMatch(Character::isLetter))
                ? "'" + cell
                : cell;
    }

    /** A spreadsheet that splits at semicolons or tabs must not find a formula in the middle of an id. */
    private static final class QuoteOtherDelimiters implements QuoteStrategy {
        @Override
        public boolean quoteValue(int line, int field, String value) {
            return value.contains(";") || value.contains(",") || value.contains("\t");
        }
    }
}
