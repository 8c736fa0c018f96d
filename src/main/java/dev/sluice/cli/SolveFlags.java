package dev.sluice.cli;

import dev.sluice.client.SluiceClient;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.SolveOptions;
import dev.sluice.wire.WireOptions;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What to solve, and how. */
final class SolveFlags {
    private static final int MOST_LAMBDAS = 100_000;
    private static final Options DEFAULTS = Options.defaults();

    @Option(
            names = "--lambda",
            paramLabel = "VALUES",
            description =
                    "5, or 1,2,5, or start:step:end as in 10:-0.2:1 (default: a path from unfused to fully fused).")
    private @Nullable String lambdas;

    @Option(names = "--clusters", paramLabel = "K", description = "Search lambda for this many clusters.")
    private @Nullable Integer clusters;

    @Option(names = "--min-size", paramLabel = "N", description = "Mark smaller clusters as noise (-1).")
    private int minSize = DEFAULTS.minSize();

    @Option(names = "--neighbors", paramLabel = "K", description = "Nearest neighbours of each point (default: 10).")
    private int neighbors = DEFAULTS.neighbors();

    @Option(
            names = "--phi",
            paramLabel = "X",
            description = "Weights are exp(-phi * distance^2) (default: from the data's scale).")
    private @Nullable Double phi;

    @Option(names = "--connect", description = "Join the graph's components even though --phi is given.")
    private boolean connect;

    @Option(names = "--norm", paramLabel = "1|2|inf", description = "The penalty's norm (default: 2).")
    private String norm = "2";

    @Option(
            names = "--tolerance",
            paramLabel = "GAP",
            description = "The relative duality gap to reach (default: 1e-6).")
    private double tolerance = DEFAULTS.tolerance();

    @Option(names = "--solver", paramLabel = "ssnal|admm|ama", description = "The solver (default: ssnal).")
    private Options.Solver solver = DEFAULTS.solver();

    @Option(names = "--sieve", paramLabel = "eas|as|none", description = "The sieve around it (default: eas).")
    private Options.Sieve sieve = DEFAULTS.sieve();

    @Option(
            names = "--recovery",
            paramLabel = "sweeps|nullspace",
            description = "The dual recovery; nullspace is the paper's (default: sweeps).")
    private Options.Recovery recovery = DEFAULTS.recovery();

    @Option(names = "--threads", paramLabel = "N", description = "Threads to use (default: all cores).")
    private @Nullable Integer threads;

    @Option(
            names = "--time-limit",
            paramLabel = "SECONDS",
            description = "Stop computing then, with the best solutions so far.")
    private @Nullable Double timeLimit;

    @Option(names = "--iteration-limit", paramLabel = "N", description = "The most iterations for one lambda.")
    private long iterationLimit = DEFAULTS.iterationLimit();

    static Duration seconds(String flag, double seconds) {
        if (!(seconds > 0)) {
            throw new IllegalArgumentException(flag + " must be positive, but is " + seconds);
        }
        return Duration.ofMillis(Math.max(1, (long) (1000 * seconds)));
    }

    /** Ranges are counted in decimal, so that 10:-0.2:1 gives 9.8 and ends at exactly 1. */
    static List<Double> parseLambdas(String text) {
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
    List<Double> lambdas() {
        if (lambdas != null && clusters != null) {
            throw new IllegalArgumentException("give --lambda or --clusters, not both");
        }
        return lambdas == null ? List.of() : parseLambdas(lambdas);
    }

    boolean isAutomatic() {
        return lambdas == null && clusters == null;
    }

    /** How many results there will be, or 0 if that is not known. */
    int expectedResults() {
        return clusters != null ? 1 : lambdas().size();
    }

    Goal goal() {
        List<Double> asked = lambdas();
        if (!asked.isEmpty()) {
            return Goal.lambdas(asked.stream().mapToDouble(lambda -> lambda).toArray());
        }
        return clusters != null ? Goal.clusters(clusters) : Goal.automaticPath();
    }

    Options options() {
        Options options = DEFAULTS.withMinSize(minSize)
                .withNeighbors(neighbors)
                .withConnect(connect)
                .withNorm(norm())
                .withTolerance(tolerance)
                .withSolver(solver)
                .withSieve(sieve)
                .withRecovery(recovery)
                .withIterationLimit(iterationLimit);
        options = phi == null ? options : options.withPhi(phi);
        options = threads == null ? options : options.withThreads(threads);
        return timeLimit == null ? options : options.withTimeLimit(seconds("--time-limit", timeLimit));
    }

    LambdaRequest.Builder request(String stream) {
        // Finds the user's mistakes before a broker is needed.
        goal();
        Options options = options();
        SolveOptions message = WireOptions.toMessage(options);
        message.setThreads(threads);
        return SluiceClient.request(stream)
                .setLambdas(lambdas())
                .setClusters(clusters)
                .setOptions(message)
                .setTimeLimitMs(options.timeLimit().map(Duration::toMillis).orElse(null));
    }

    private Options.Norm norm() {
        return switch (norm.toLowerCase(Locale.ROOT)) {
            case "1" -> Options.Norm.L1;
            case "2" -> Options.Norm.L2;
            case "inf" -> Options.Norm.LINF;
            default -> throw new IllegalArgumentException("--norm must be 1, 2 or inf, but is '" + norm + "'");
        };
    }

    private static BigDecimal decimal(String text) {
        return BigDecimal.valueOf(Double.parseDouble(text));
    }
}
