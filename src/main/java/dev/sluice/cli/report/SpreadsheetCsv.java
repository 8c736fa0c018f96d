package dev.sluice.cli.report;

import dev.sluice.data.table.TableWriter;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Rows of users' text as CSV that is safe to open in a spreadsheet. */
public final class SpreadsheetCsv {
    private SpreadsheetCsv() {}

    /** The writer is flushed, and stays open. */
    public static void write(PrintWriter out, List<String> header, Stream<List<String>> rows) {
        Stream.concat(Stream.of(header), rows)
                .forEach(
                        row -> out.append(row.stream().map(SpreadsheetCsv::cell).collect(Collectors.joining(",")))
                                .append('\n'));
        out.flush();
    }

    /** A cell as it was before it was written. */
    public static String unguarded(String cell) {
        return cell.startsWith("'") && TableWriter.harmless(cell.substring(1)).equals(cell) ? cell.substring(1) : cell;
    }

    private static String cell(String text) {
        String safe = TableWriter.harmless(text);
        return safe.chars().anyMatch(c -> ",;\"\t\r\n".indexOf(c) >= 0) ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
    }
}
