package dev.sluice.cli.flags;

import dev.sluice.client.SluiceClient;
import dev.sluice.cluster.Options;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.SolveOptions;
import dev.sluice.wire.WeightKind;
import dev.sluice.wire.WireOptions;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the graph is built and the problem solved. */
public final class OptionFlags {
    private static final Options DEFAULTS = Options.defaults();

    @Option(
            names = "--weights",
            paramLabel = "gaussian|adaptive",
            description = "How edges weigh (default: adaptive to find, otherwise gaussian).")
    private Options.@Nullable Weights weights;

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

    public Options options(boolean finds) {
        Options options = DEFAULTS.withWeights(
                        weights != null ? weights : finds ? Options.Weights.ADAPTIVE : Options.Weights.GAUSSIAN)
                .withMinSize(minSize)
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
        return timeLimit == null ? options : options.withTimeLimit(SolveFlags.seconds("--time-limit", timeLimit));
    }

    LambdaRequest.Builder request(String stream) {
        Options options = options(false);
        SolveOptions message = WireOptions.toMessage(options);
        message.setThreads(threads);
        return SluiceClient.request(stream)
                .setOptions(message)
                .setWeights(weights == null ? null : WeightKind.valueOf(weights.name()))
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
}
