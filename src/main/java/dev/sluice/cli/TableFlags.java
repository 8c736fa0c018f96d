package dev.sluice.cli;

import dev.sluice.table.Table;
import dev.sluice.table.TableException;
import dev.sluice.table.TableOptions;
import dev.sluice.table.TableReader;
import dev.sluice.table.Units;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a table is read. */
final class TableFlags {
    /** A column with this many times another's range leaves the other no say in the distances. */
    private static final double DOMINANT = 50;

    @Option(
            names = "--id-column",
            paramLabel = "NAME",
            description = "The column of point ids (default: the row number, from 0).")
    private @Nullable String idColumn;

    @Option(
            names = "--columns",
            split = ",",
            paramLabel = "NAME",
            description = "The columns to cluster, by name or by number from 1 (default: all numeric ones).")
    private List<String> columns = new ArrayList<>();

    @Option(
            names = {"--standardize", "--standardise"},
            description = "Scale each column to mean 0 and deviation 1.")
    private boolean standardize;

    @Option(
            names = "--header",
            negatable = true,
            description = "Whether the first row holds names (default: detected).")
    private @Nullable Boolean header;

    @Option(
            names = "--delimiter",
            paramLabel = "CHAR",
            description = "Between cells; also 'tab' or 'space' (default: detected).")
    private @Nullable String delimiter;

    @Option(names = "--decimal", paramLabel = "CHAR", description = "The decimal mark, . or , (default: detected).")
    private @Nullable Character decimal;

    @Option(names = "--encoding", paramLabel = "NAME", description = "Such as windows-1250 (default: detected).")
    private @Nullable Charset encoding;

    /** Reads a file, or standard input for "-". */
    static Table read(Path file, TableOptions options) {
        boolean piped = file.toString().equals("-");
        String name = piped ? "standard input" : file.toString();
        try {
            return TableReader.read(piped ? System.in.readAllBytes() : Files.readAllBytes(file), options);
        } catch (IOException e) {
            String cause = e instanceof NoSuchFileException ? "there is no such file" : e.toString();
            throw new IllegalArgumentException("cannot read " + name + ": " + cause, e);
        } catch (TableException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        }
    }

    /** The table as it is clustered when it is taken literally. */
    Table read(Path file, Console console) {
        Table table = readUnscaled(file, console);
        if (standardize) {
            return table.standardized();
        }
        noteUnevenScales(table, console);
        return table;
    }

    /** The table as it is clustered when its units are taken into account, unless that is forbidden. */
    Table scaled(Table table, boolean forbidden, Console console) {
        if (standardize && forbidden) {
            throw new IllegalArgumentException("give --standardize or --no-standardize, not both");
        }
        if (standardize) {
            return table.standardized();
        }
        Optional<String> reason = forbidden ? Optional.empty() : Units.whyTheyDiffer(table);
        reason.ifPresent(why -> console.tell(
                "notice: " + why + ", so every column is scaled to deviation 1; --no-standardize undoes that"));
        return reason.isPresent() ? table.standardized() : table;
    }

    Table readUnscaled(Path file, Console console) {
        if (decimal != null && decimal != '.' && decimal != ',') {
            throw new IllegalArgumentException("--decimal must be . or , but is '" + decimal + "'");
        }
        Table table = read(file, new TableOptions(idColumn, columns, header, delimiter(), decimal, encoding));
        table.notices().forEach(notice -> console.tell("notice: " + notice));
        return table;
    }

    boolean hasIds() {
        return idColumn != null;
    }

    private @Nullable Character delimiter() {
        if (delimiter == null) {
            return null;
        }
        String mark = delimiter.replace("\\t", "\t").replace("tab", "\t").replace("space", " ");
        if (mark.length() != 1 || "\"\r\n".contains(mark)) {
            throw new IllegalArgumentException(
                    "--delimiter must be one character, tab or space, but is '" + delimiter + "'");
        }
        return mark.charAt(0);
    }

    private static void noteUnevenScales(Table table, Console console) {
        double[] ranges = new double[table.columns().size()];
        Arrays.setAll(ranges, column -> {
            DoubleSummaryStatistics values = Arrays.stream(table.points())
                    .mapToDouble(point -> point[column])
                    .summaryStatistics();
            return values.getMax() - values.getMin();
        });
        double[] sorted =
                Arrays.stream(ranges).filter(range -> range > 0).sorted().toArray();
        if (sorted.length > 1 && sorted[sorted.length - 1] > DOMINANT * sorted[(sorted.length - 1) / 2]) {
            int widest = Arrays.stream(ranges).boxed().toList().indexOf(sorted[sorted.length - 1]);
            console.tell(
                    "notice: '" + table.columns().get(widest)
                            + "' varies far more than most columns and will decide the clusters; --standardize weighs all alike");
        }
    }
}
