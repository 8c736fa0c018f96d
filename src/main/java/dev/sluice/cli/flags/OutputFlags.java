package dev.sluice.cli.flags;

import dev.sluice.cli.report.Console;
import dev.sluice.cli.report.Frame;
import dev.sluice.cli.report.Report;
import dev.sluice.data.features.Prepared;
import dev.sluice.data.table.TableWriter;
import dev.sluice.wire.Findings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where results go. */
public final class OutputFlags {
    @Option(names = "--json", description = "Print one JSON object a line, for each lambda.")
    public boolean json;

    @Option(names = "--output", paramLabel = "FILE.csv", description = "Write each point's id and cluster.")
    @Nullable
    Path output;

    @Option(
            names = "--output-rows",
            paramLabel = "FILE.csv",
            description = "Write the table's own rows, with all their columns and the cluster added.")
    public @Nullable Path rows;

    @Option(names = "--report", paramLabel = "FILE.html", description = "Write a page with pictures of the results.")
    public @Nullable Path report;

    /** The table that was clustered here, if one was. Some of its rows may have been left out. */
    private @Nullable Prepared table;

    public void setTable(Prepared prepared) {
        table = prepared;
    }

    /** With an entry for every data row. */
    public Frame whole(Frame frame) {
        return table == null
                ? frame
                : new Frame(
                        frame.summary(),
                        table.whole().ids(),
                        table.spread(frame.labels()),
                        frame.centroids(),
                        frame.clusterIds());
    }

    public Findings whole(Findings findings) {
        Prepared prepared = table;
        return prepared == null
                ? findings
                : new Findings(
                        findings.attached().stream()
                                .map(row -> prepared.rows()[row])
                                .toList(),
                        findings.alternatives(),
                        findings.columns());
    }

    public boolean writesFiles() {
        return output != null || rows != null || report != null;
    }

    /** Finds a file that cannot be written, or that would destroy an input, before the work is done. */
    public void check(@Nullable Path... inputs) throws IOException {
        if (rows != null) {
            throw new IllegalArgumentException("--output-rows is for find and cluster; use --output");
        }
        check(List.of(), inputs);
    }

    public void write(Console console, List<String> ids, List<TableWriter.Column> columns) throws IOException {
        if (output != null) {
            TableWriter.write(output, ids, columns);
            console.tell("wrote " + output);
        }
        if (rows != null) {
            TableWriter.write(
                    rows,
                    Objects.requireNonNull(Objects.requireNonNull(table).whole().cells()),
                    columns);
            console.tell("wrote " + rows);
        }
    }

    public void writeReport(
            Console console,
            String title,
            List<String> columns,
            double[][] points,
            List<Frame> frames,
            double chosenLambda)
            throws IOException {
        if (report != null) {
            Report.write(report, title, columns, points, frames, chosenLambda);
            console.tell("wrote " + report);
        }
    }

    /** As {@link #check(Path...)}, with further files that will be written. */
    public void check(List<Path> saved, @Nullable Path... inputs) throws IOException {
        List<Path> taken = new ArrayList<>();
        for (Path input : inputs) {
            if (input != null && Files.isRegularFile(input)) {
                taken.add(input.toRealPath());
            }
        }
        for (Path file : Stream.concat(Stream.of(output, rows, report).filter(Objects::nonNull), saved.stream())
                .toList()) {
            Path real = Files.isRegularFile(file)
                    ? file.toRealPath()
                    : file.toAbsolutePath().normalize();
            if (taken.contains(real)) {
                throw new IllegalArgumentException(file + " is already an input or an output; choose another name");
            }
            Path folder = real.getParent();
            if (folder == null || !Files.isDirectory(folder) || Files.isDirectory(real)) {
                throw new IllegalArgumentException(
                        "cannot write " + file + ": it is a folder, or its folder is missing");
            }
            taken.add(real);
        }
    }
}
