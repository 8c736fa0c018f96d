package dev.sluice.cli.flags;

import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.wire.LambdaRequest;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What to solve, and how. */
public final class SolveFlags {
    private static final int MOST_LAMBDAS = 100_000;

    @Option(
            names = "--lambda",
            paramLabel = "VALUES",
            description =
                    "5, or 1,2,5, or start:step:end as in 10:-0.2:1 (default: a path from unfused to fully fused).")
    private @Nullable String lambdas;

    @Option(names = "--clusters", paramLabel = "K", description = "Search lambda for this many clusters.")
    private @Nullable Integer clusters;

    @Mixin
    private OptionFlags options;

    static Duration seconds(String flag, double seconds) {
        if (!(seconds > 0)) {
            throw new IllegalArgumentException(flag + " must be positive, but is " + seconds);
        }
        return Duration.ofMillis(Math.max(1, (long) (1000 * seconds)));
    }

    /** Ranges are counted in decimal, so that 10:-0.2:1 gives 9.8 and ends at exactly 1. */
    public static List<Double> parseLambdas(String text) {
        List<Double> values = new ArrayList<>();
        try {
            for (String item : text.split(",", -1)) {
                String[] range = item.strip().split(":", -1);
                BigDecimal start = decimal(range[0]);
                if (range.length == 1) {
                    values.add(start.doubleValue());
                    continue;
                }
                if (range.length != 3) {
                    throw new NumberFormatException();
                }
                BigDecimal step = decimal(range[1]);
                BigDecimal steps = decimal(range[2]).subtract(start).divide(step, 0, RoundingMode.FLOOR);
                if (steps.signum() < 0 || steps.doubleValue() + values.size() >= MOST_LAMBDAS) {
                    throw new IllegalArgumentException("--lambda " + item
                            + (steps.signum() < 0 ? " steps away from its end" : " gives more than 100,000 values"));
                }
                for (int i = 0; i <= steps.intValue(); i++) {
                    values.add(start.add(step.multiply(BigDecimal.valueOf(i))).doubleValue());
                }
            }
        } catch (NumberFormatException | ArithmeticException e) {
            throw new IllegalArgumentException(
                    "--lambda must be like 5, 1,2,5 or 10:-0.2:1 (start:step:end), but is '" + text + "'", e);
        }
        return values;
    }

    /** The λ asked for, in their order; none if they are to be chosen. */
    public List<Double> lambdas() {
        if (lambdas != null && clusters != null) {
            throw new IllegalArgumentException("give --lambda or --clusters, not both");
        }
        return lambdas == null ? List.of() : parseLambdas(lambdas);
    }

    public boolean isAutomatic() {
        return lambdas == null && clusters == null;
    }

    /** How many results there will be, or 0 if that is not known. */
    public int expectedResults() {
        return clusters != null ? 1 : lambdas().size();
    }

    public Goal goal() {
        List<Double> asked = lambdas();
        if (!asked.isEmpty()) {
            return Goal.lambdas(asked.stream().mapToDouble(lambda -> lambda).toArray());
        }
        return clusters != null ? Goal.clusters(clusters) : Goal.automaticPath();
    }

    public Options options() {
        return options.options(false);
    }

    public LambdaRequest.Builder request(String stream) {
        // Finds the user's mistakes before a broker is needed.
        goal();
        return options.request(stream).setLambdas(lambdas()).setClusters(clusters);
    }

    private static BigDecimal decimal(String text) {
        return BigDecimal.valueOf(Double.parseDouble(text));
    }
}
