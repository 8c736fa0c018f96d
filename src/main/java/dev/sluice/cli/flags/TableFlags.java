package dev.sluice.cli.flags;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.report.Console;
import dev.sluice.cli.report.ProgressBar;
import dev.sluice.client.SluiceClient;
import dev.sluice.cluster.Options;
import dev.sluice.core.compute.Activity;
import dev.sluice.data.features.Prepared;
import dev.sluice.data.formats.Dialect;
import dev.sluice.data.table.Table;
import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableOptions.Reading;
import dev.sluice.data.table.TableReader;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.DistanceMetric;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How a table is read. */
public final class TableFlags {
    /** A column with this many times another's deviation leaves the other no say in the distances. */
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

    @Mixin
    private EmbedFlags embed;

    @Option(
            names = {"--standardize", "--standardise"},
            description = "Scale each column to mean 0 and deviation 1.")
    private boolean standardize;

    @Option(
            names = "--metric",
            paramLabel = "euclidean|cosine|geo",
            description = "The distance; geo is latitude and longitude in degrees (default: euclidean).")
    private Options.@Nullable Metric metric;

    @Option(
            names = "--weight-column",
            paramLabel = "NAME",
            description = "Each point's weight: 3 acts as three copies.")
    private @Nullable String weightColumn;

    @Option(
            names = "--missing",
            paramLabel = "stop|drop|nearest",
            description =
                    "For a row that lacks a value; nearest places it by the others (default: nearest to find, otherwise stop).")
    private Prepared.@Nullable Missing missing;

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

    @Option(
            names = "--sheet",
            paramLabel = "NAME",
            description = "A workbook's sheet, by name or by number from 1 (default: the first).")
    private @Nullable String sheet;

    /** The table taken literally, and scaled if that is asked for. */
    public Prepared literal(Path file, boolean keepCells, Console console) {
        return literal(file, keepCells, standardize ? Prepared.Scale.ALWAYS : Prepared.Scale.NEVER, true, console);
    }

    /** The table taken literally, for a worker that does any scaling itself. */
    public Prepared unscaled(Path file, boolean beginsStream, Console console) {
        return literal(file, false, Prepared.Scale.NEVER, beginsStream, console);
    }

    /** The table as a careful analyst would prepare it. */
    public Prepared careful(
            Path file, @Nullable Path textFile, boolean keepCells, CareFlags flags, Consumer<String> notices)
            throws IOException {
        Prepared.Care care = flags.care(standardize, !columns.isEmpty());
        Set<Reading> reading = EnumSet.of(Reading.ALL_VALUES);
        if (!flags.noIds) {
            reading.add(Reading.FIND_IDS);
        }
        Prepared.Missing policy = Objects.requireNonNullElse(missing, Prepared.Missing.NEAREST);
        Table table = read(file, reading, keepCells, policy, flags.textColumn, notices);
        return Prepared.of(
                textFile == null
                        ? table
                        : table.withTexts(lines(textFile, table.ids().size())),
                metric,
                care,
                policy,
                notices);
    }

    private static List<String> lines(Path file, int rows) throws IOException {
        if (!Files.isReadable(file) || Files.isDirectory(file)) {
            throw new IllegalArgumentException("cannot read " + file + ": there is no such file");
        }
        List<String> lines = new String(Files.readAllBytes(file), UTF_8).lines().toList();
        if (lines.size() != rows) {
            throw new IllegalArgumentException(file + " has " + lines.size() + " lines for " + rows + " rows");
        }
        return lines;
    }

    /** Fills a batch with the table's rows, and with all that the flags say of them. */
    public DatasetChunk.Builder fill(DatasetChunk.Builder batch, Prepared table) {
        Table used = table.used();
        return batch.setPoints(
                        used.matrix().holdsFloats()
                                ? SluiceClient.points(used.ids(), used.matrix().floats())
                                : SluiceClient.points(used.ids(), used.points()))
                .setWeights(Arrays.stream(used.weights()).boxed().toList())
                .setColumns(used.hasNames() ? used.columns() : List.of())
                .setMetric(metric == null ? null : DistanceMetric.valueOf(metric.name()))
                .setStandardize(standardize)
                .setModel(used.model());
    }

    private Prepared literal(Path file, boolean keepCells, Prepared.Scale scale, boolean setsScale, Console console) {
        Prepared.Missing policy = Objects.requireNonNullElse(missing, Prepared.Missing.STOP);
        Table table;
        try (ProgressBar progress = new ProgressBar(console, Activity.begin("reading", 0))) {
            table = read(
                    file,
                    EnumSet.noneOf(Reading.class),
                    keepCells,
                    policy,
                    null,
                    notice -> progress.print(() -> console.tell("notice: " + notice)));
        }
        if (setsScale && !standardize && metric == null && !table.matrix().holdsFloats()) {
            noteUnevenScales(table, console);
        }
        return Prepared.of(
                table,
                Objects.requireNonNullElse(metric, Options.Metric.EUCLIDEAN),
                new Prepared.Care(scale, true, true),
                policy,
                notice -> console.tell("notice: " + notice));
    }

    private Table read(
            Path file,
            Set<Reading> reading,
            boolean keepCells,
            Prepared.Missing policy,
            @Nullable String textColumn,
            Consumer<String> notices) {
        if (decimal != null && decimal != '.' && decimal != ',') {
            throw new IllegalArgumentException("--decimal must be . or , but is '" + decimal + "'");
        }
        if (keepCells) {
            reading.add(Reading.KEEP_CELLS);
        }
        if (policy != Prepared.Missing.STOP) {
            reading.add(Reading.ALLOW_MISSING);
        }
        Dialect dialect = new Dialect(header, delimiter(), decimal, encoding, sheet);
        Table table = TableReader.read(
                file, new TableOptions(idColumn, weightColumn, columns, dialect, reading, textColumn, embed.columns()));
        table.notices().forEach(notices);
        return embed.applyTo(table, notices);
    }

    public boolean hasIds() {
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
        double[] spreads = table.scaling().deviations();
        double[] sorted =
                Arrays.stream(spreads).filter(spread -> spread > 0).sorted().toArray();
        if (sorted.length > 1 && sorted[sorted.length - 1] > DOMINANT * sorted[(sorted.length - 1) / 2]) {
            int widest = Arrays.stream(spreads).boxed().toList().indexOf(sorted[sorted.length - 1]);
            console.tell(
                    "notice: '" + table.columns().get(widest)
                            + "' varies far more than most columns and will decide the clusters; --standardize weighs all alike");
        }
    }
}
