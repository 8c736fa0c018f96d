package dev.sluice.table;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Writes ids and clusters as CSV that is safe to open in a spreadsheet. */
public final class TableWriter {
    private static final Pattern FORMULA =
            Pattern.compile("(?s)(?![-+]?\\d+(\\.\\d+)?\\z)(\\s*[-=+@＝＋－＠]|[\t\r\n']).*");

    /** A column of cluster numbers, one for each id. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Column(String name, int[] labels) {}

    private TableWriter() {}

    /** An id that a spreadsheet would run as a formula, or that begins with an apostrophe, gets one in front. */
    public static void write(Path file, List<String> ids, List<Column> columns) throws IOException {
        try (Writer out = Files.newBufferedWriter(file);
                CsvWriter csv = CsvWriter.builder()
                        .quoteStrategy(new QuoteOtherDelimiters())
                        .build(out)) {
            // Without the mark, Excel reads UTF-8 as its local code page. It is left out where it is not needed.
            if (ids.stream().anyMatch(id -> id.chars().anyMatch(c -> c > 127))) {
                out.write('\uFEFF');
            }
            List<String> cells = new ArrayList<>(List.of("id"));
            columns.forEach(column -> cells.add(column.name));
            csv.writeRecord(cells);
            for (int row = 0; row < ids.size(); row++) {
                String id = ids.get(row);
                cells.set(0, FORMULA.matcher(id).matches() ? "'" + id : id);
                for (int column = 0; column < columns.size(); column++) {
                    cells.set(column + 1, String.valueOf(columns.get(column).labels[row]));
                }
                csv.writeRecord(cells);
            }
        }
    }

    /** A spreadsheet that splits at semicolons or tabs must not find a formula in the middle of an id. */
    private static final class QuoteOtherDelimiters implements QuoteStrategy {
        @Override
        public boolean quoteValue(int line, int field, String value) {
            return value.contains(";") || value.contains("\t");
        }
    }
}
