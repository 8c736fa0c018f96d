package dev.sluice.cli.output;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.sluice.cli.report.Console;
import dev.sluice.cli.report.SpreadsheetCsv;
import dev.sluice.data.formats.Text;
import dev.sluice.kafka.protocol.NamedPoints;
import dev.sluice.wire.NameEdit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Names as CSV, with {@code name} and either {@code cluster} or {@code id}. */
public final class NamesCsv {
    private NamesCsv() {}

    /** Prints the named points, and says which names none of them has. */
    public static void print(NamedPoints named, Console console) {
        SpreadsheetCsv.write(
                console.out(),
                List.of("name", "id"),
                IntStream.range(0, named.ids().size())
                        .mapToObj(
                                at -> List.of(named.names().get(at), named.ids().get(at))));
        Set<String> used = new HashSet<>(named.names());
        List<String> unused =
                named.all().stream().filter(name -> !used.contains(name)).toList();
        if (!unused.isEmpty()) {
            console.tell(
                    "notice: no point has these names just now, so they are not listed: " + String.join(", ", unused));
        }
    }

    /** Throws {@link IllegalArgumentException}, naming the line, for what is no edit. */
    public static List<NameEdit> read(byte[] file) throws IOException {
        String text = Text.decode(file, null, new ArrayList<>());
        char delimiter = text.lines()
                .findFirst()
                .orElse("")
                .chars()
                .filter(c -> c == ';' || c == '\t')
                .mapToObj(c -> (char) c)
                .findFirst()
                .orElse(',');
        List<CsvRecord> rows;
        try (CsvReader<CsvRecord> csv =
                CsvReader.builder().fieldSeparator(delimiter).ofCsvRecord(text)) {
            rows = csv.stream()
                    .filter(row -> !String.join("", row.getFields()).isEmpty())
                    .toList();
        } catch (CsvParseException e) {
            throw new IllegalArgumentException(
                    "the file of names is not CSV: "
                            + Objects.requireNonNullElse(e.getCause(), e).getMessage(),
                    e);
        }
        List<String> header = rows.isEmpty()
                ? List.of()
                : rows.get(0).getFields().stream()
                        .map(name -> name.strip().toLowerCase(Locale.ROOT))
                        .toList();
        if (!header.contains("name") || !(header.contains("cluster") || header.contains("id"))) {
            throw new IllegalArgumentException("the first line of a file of names has name, and cluster or id");
        }
        return rows.stream().skip(1).map(row -> edit(row, header)).toList();
    }

    private static NameEdit edit(CsvRecord row, List<String> header) {
        UnaryOperator<String> cell =
                name -> header.contains(name) ? SpreadsheetCsv.unguarded(row.getField(header.indexOf(name))) : "";
        String cluster = cell.apply("cluster").strip();
        String id = cell.apply("id");
        if (cluster.isEmpty() == id.isEmpty() || !cluster.matches("\\d{0,18}")) {
            throw new IllegalArgumentException(
                    "line " + row.getStartingLineNumber() + " must have either a cluster's number or an id");
        }
        return new NameEdit(
                cell.apply("name"), cluster.isEmpty() ? null : Long.valueOf(cluster), id.isEmpty() ? null : id);
    }
}
