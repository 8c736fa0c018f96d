package dev.sluice.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where results go. */
final class OutputFlags {
    @Option(names = "--json", description = "Print one JSON object a line, for each lambda.")
    boolean json;

    @Option(names = "--output", paramLabel = "FILE.csv", description = "Write each point's id and cluster.")
    @Nullable
    Path output;

    @Option(names = "--report", paramLabel = "FILE.html", description = "Write a page with pictures of the results.")
    @Nullable
    Path report;

    /** Finds a file that cannot be written, or that would destroy an input, before the work is done. */
    void check(@Nullable Path... inputs) throws IOException {
        List<Path> taken = new ArrayList<>();
        for (Path input : inputs) {
            if (input != null && Files.isRegularFile(input)) {
                taken.add(input.toRealPath());
            }
        }
        for (Path file : new Path[] {output, report}) {
            if (file == null) {
                continue;
            }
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
