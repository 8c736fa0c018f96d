package dev.sluice.wire;

import dev.sluice.cluster.Options;
import org.jspecify.annotations.Nullable;

/** The library's options as a message, and back. The time limit is the request's own field. */
public final class WireOptions {
    private WireOptions() {}

    /** Null gives the defaults. Throws {@link IllegalArgumentException}, naming the field, for a senseless value. */
    public static Options fromMessage(@Nullable SolveOptions message) {
        if (message == null) {
            return Options.defaults();
        }
        Options options = Options.defaults()
                .withNeighbors(message.getNeighbors())
                .withConnect(message.getConnect())
                .withNorm(Options.Norm.valueOf(message.getNorm().name()))
                .withTolerance(message.getTolerance())
                .withSolver(Options.Solver.valueOf(message.getSolver().name()))
                .withSieve(Options.Sieve.valueOf(message.getSieve().name()))
                .withRecovery(Options.Recovery.valueOf(message.getRecovery().name()))
                .withMinSize(message.getMinSize());
        options = message.getPhi() == null ? options : options.withPhi(message.getPhi());
        options = message.getThreads() == null ? options : options.withThreads(message.getThreads());
        return message.getIterationLimit() == null ? options : options.withIterationLimit(message.getIterationLimit());
    }

    /** The threads are left for the worker to choose. */
    public static SolveOptions toMessage(Options options) {
        return new SolveOptions(
                options.neighbors(),
                options.phi().isPresent() ? options.phi().getAsDouble() : null,
                options.connect(),
                PenaltyNorm.valueOf(options.norm().name()),
                options.tolerance(),
                SolverKind.valueOf(options.solver().name()),
                SieveKind.valueOf(options.sieve().name()),
                RecoveryKind.valueOf(options.recovery().name()),
                options.minSize(),
                null,
                options.iterationLimit());
    }
}
