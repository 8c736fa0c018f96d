package dev.sluice.data.features;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** Tells columns that measure different things from the coordinates of one space. */
final class Scales {
    /** Measurements of one kind, such as an animal's lengths, spread a few times more or less, and not this much. */
    private static final double PLAINLY = 8;

    private Scales() {}

    /** Names such as x, y or v1, v2 say that the columns are of one space. */
    static boolean isOneSpace(List<String> names) {
        return !names.isEmpty()
                && names.stream()
                                .map(name -> name.replaceAll("(?i)[\\d.]+|^[xyz]$", ""))
                                .distinct()
                                .count()
                        < 2;
    }

    /** The evidence, in words, that the columns are in different units. */
    static Optional<String> whyTheyDiffer(List<String> names, double[] deviations) {
        List<Integer> varying = IntStream.range(0, names.size())
                .filter(column -> deviations[column] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(column -> deviations[column]))
                .toList();
        if (varying.isEmpty()) {
            return Optional.empty();
        }
        int least = varying.get(0);
        int most = varying.get(varying.size() - 1);
        double ratio = deviations[most] / deviations[least];
        return ratio < PLAINLY
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT,
                        "'%s' varies %.0f times as much as '%s'",
                        names.get(most),
                        ratio,
                        names.get(least)));
    }
}
