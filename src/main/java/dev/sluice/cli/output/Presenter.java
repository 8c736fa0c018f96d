package dev.sluice.cli.output;

import dev.sluice.cli.flags.OutputFlags;
import dev.sluice.cli.report.Console;
import dev.sluice.cli.report.Frame;
import dev.sluice.cli.report.Numbering;
import dev.sluice.cli.report.ProgressBar;
import dev.sluice.client.Result;
import dev.sluice.cluster.Stability;
import dev.sluice.data.table.TableWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.ExitCode;

/** Shows results in the order they were asked for, keeping only those that a file will need. */
public final class Presenter implements AutoCloseable {
    private static final String ROW = "%10s %9s  %-15s %8s %8s %7s %5s %8s  %s";
    private static final int SIZES_SHOWN = 6;

    private final Console console;
    private final OutputFlags flags;
    private final boolean automatic;
    private final ProgressBar progress;
    private final Stability stability = new Stability();
    private final Map<Integer, Frame> early = new HashMap<>();
    private final List<Frame> kept = new ArrayList<>();
    private final Set<String> warned = new HashSet<>();
    private final Map<Double, int[]> sizesAt = new HashMap<>();
    private int shown;
    private boolean allOptimal = true;
    private double[][] points = {};
    private List<String> columns = List.of("coordinate 1", "coordinate 2");

    /** With an automatic path, one of its clusterings is recommended. */
    public Presenter(Console console, OutputFlags flags, boolean automatic, int expected) {
        this.console = console;
        this.flags = flags;
        this.automatic = automatic;
        progress = new ProgressBar(console, "clustering", expected);
    }

    public void setPoints(double[][] rows, List<String> names) {
        points = rows;
        columns = names;
    }

    public void accept(Result result) {
        if (!result.assignments().getPointValues().isEmpty()) {
            points = Frame.unboxed(result.assignments().getPointValues());
        }
        accept(result.assignments().getIndex(), Frame.of(result.assignments(), result.metrics(), Numbering.BY_LETTER));
    }

    /** Frames come by ascending λ; the index is the place that this one was asked for. */
    public void accept(int index, Frame frame) {
        stability.add(frame.summary().lambda(), frame.sizesWithNoise());
        early.put(index, frame);
        progress.advance(() -> {
            for (Frame next = early.remove(shown); next != null; next = early.remove(shown)) {
                show(next);
                shown++;
            }
        });
    }

    /** Writes the files, and returns the exit status. */
    public int finish(String title) throws IOException {
        close();
        double chosen = chosenLambda();
        if (automatic && !flags.json) {
            int[] sizes = sizesAt.getOrDefault(chosen, new int[0]);
            console.print("");
            boolean cutShort = !allOptimal || warned.stream().anyMatch(warning -> warning.contains("time limit"));
            console.print(
                    "%s: --lambda %s, with %s",
                    cutShort ? "A limit cut the path short. The best of that part" : "Most stable",
                    text(chosen),
                    describe(sizes));
        }
        if (kept.stream().anyMatch(frame -> !frame.ids().equals(kept.get(0).ids()))) {
            throw new IllegalStateException(
                    "the stream changed between these results, so they fit no one file; ask again");
        }
        if (!kept.isEmpty()) {
            flags.write(console, flags.whole(kept.get(0)).ids(), outputColumns(chosen));
            flags.writeReport(console, title, columns, points, kept, chosen);
        }
        if (!allOptimal) {
            console.tell("sluice: not every result is optimal; each is the best found, with its true gap");
        }
        return allOptimal ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    public double chosenLambda() {
        return stability.mostStableLambda();
    }

    @Override
    public void close() {
        progress.close();
    }

    public static String text(double lambda) {
        BigDecimal rounded =
                BigDecimal.valueOf(lambda).round(new MathContext(8)).stripTrailingZeros();
        return lambda == 0 || (lambda >= 1e-5 && lambda < 1e10) ? rounded.toPlainString() : rounded.toString();
    }

    private void show(Frame frame) {
        Frame.Summary summary = frame.summary();
        summary.warnings().stream().filter(warned::add).forEach(warning -> console.tell("warning: " + warning));
        allOptimal &= summary.isOptimal();
        if (flags.writesFiles()) {
            kept.add(frame);
        }
        if (flags.json) {
            JsonLines.print(console.out(), flags.whole(frame));
            return;
        }
        if (automatic) {
            sizesAt.put(summary.lambda(), summary.sizes());
        }
        if (shown == 0) {
            console.print(ROW, "lambda", "clusters", "status", "gap", "reduced", "rounds", "start", "seconds", "sizes");
        }
        console.print(
                ROW,
                text(summary.lambda()),
                summary.sizes().length,
                summary.status(),
                String.format(Locale.ROOT, "%.1e", summary.gap()),
                summary.reducedNodes(),
                summary.rounds(),
                summary.warmStart() ? "warm" : "cold",
                String.format(Locale.ROOT, "%.3f", summary.seconds()),
                largest(summary.sizes(), SIZES_SHOWN));
    }

    private List<TableWriter.Column> outputColumns(double chosen) {
        List<Frame> written = kept.stream()
                .filter(frame -> !automatic || frame.summary().lambda() == chosen)
                .toList();
        return written.stream()
                .map(frame -> new TableWriter.Column(
                        written.size() == 1
                                ? "cluster"
                                : "lambda " + text(frame.summary().lambda()),
                        flags.whole(frame).labels()))
                .toList();
    }

    private static String describe(int[] sizes) {
        return sizes.length
                + (sizes.length == 1 ? " cluster of size " : " clusters of sizes ")
                + largest(sizes, 2 * SIZES_SHOWN);
    }

    private static String largest(int[] sizes, int most) {
        return Arrays.stream(sizes).limit(most).mapToObj(String::valueOf).collect(Collectors.joining(" "))
                + (sizes.length > most ? " ..." : "");
    }
}
