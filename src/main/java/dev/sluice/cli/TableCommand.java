package dev.sluice.cli;

import dev.sluice.cli.flags.OutputFlags;
import dev.sluice.cli.flags.SaveFlags;
import dev.sluice.cli.flags.TableFlags;
import dev.sluice.cli.report.Console;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A command that clusters one table in this process. */
abstract class TableCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "A table with one point a row, or - for standard input.")
    Path file = Path.of("-");

    @Mixin
    TableFlags tableFlags;

    @Mixin
    OutputFlags output;

    @Mixin
    SaveFlags save;

    Console console() {
        return Console.of(spec);
    }

    String title() {
        return String.valueOf(file.getFileName());
    }

    /** Fails before any work if an output cannot be written, or would replace the table or this other input. */
    void checkFiles(@Nullable Path other) throws IOException {
        output.check(save.files(), file, other);
    }
}
