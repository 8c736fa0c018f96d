package dev.sluice.cli.flags;

import dev.sluice.data.features.Prepared;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What undoes the choices that {@code find} and {@code pipe} make for a table. */
public final class CareFlags {
    @Option(
            names = "--text-column",
            paramLabel = "NAME",
            description = "A text that describes each row and is not clustered (default: the one column of free text).")
    public @Nullable String textColumn;

    @Option(
            names = {"--no-standardize", "--no-standardise"},
            description = "Never scale columns, even if their units plainly differ.")
    boolean unscaled;

    @Option(
            names = "--as-is",
            description =
                    "Take values as they stand: no logarithms, codes, spreading or categories, and no numbers left out.")
    boolean asIs;

    @Option(names = "--no-id-column", description = "Never take a column as the id by its name or its values.")
    boolean noIds;

    public Prepared.Care care(boolean standardize, boolean chosen) {
        if (standardize && unscaled) {
            throw new IllegalArgumentException("give --standardize or --no-standardize, not both");
        }
        return new Prepared.Care(
                standardize ? Prepared.Scale.ALWAYS : unscaled ? Prepared.Scale.NEVER : Prepared.Scale.IF_UNITS_DIFFER,
                asIs,
                chosen);
    }
}
