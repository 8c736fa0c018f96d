package dev.sluice.solve.dual;

import dev.sluice.core.compute.Parallel;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** What one solve may spend, and a count of what it has spent. Only {@link #outOfTime} is for helper threads. */
public final class Budget {
    /** With its share of a factorisation. */
    private static final int SWEEPS_PER_CG_STEP = 10;

    private final Parallel parallel;
    private final Workspace workspace;
    private final long iterationLimit;
    private final long startNanos;
    private final long limitNanos;
    private final Thread owner = Thread.currentThread();
    private @Nullable Budget whole;
    private long iterations;
    private long newtonSteps;
    private long cgSteps;

    /** The time limit counts from {@code startNanos}, a reading of {@link System#nanoTime}. */
    public Budget(Parallel parallel, Workspace workspace, long iterationLimit, long startNanos, long limitNanos) {
        this.workspace = workspace;
        this.parallel = parallel;
        this.iterationLimit = iterationLimit;
        this.startNanos = startNanos;
        this.limitNanos = limitNanos;
    }

    /** At most the work of so many sweeps, of the iterations that are left. What it spends counts here too. */
    public Budget share(long most) {
        Budget part = new Budget(parallel, workspace, Math.min(most, iterationsLeft()), startNanos, limitNanos);
        part.whole = this;
        return part;
    }

    public Parallel parallel() {
        return parallel;
    }

    public Workspace workspace() {
        return workspace;
    }

    /** Whether the time is up; throws {@link CancellationException} once the solve's thread is interrupted. */
    public boolean outOfTime() {
        if (owner.isInterrupted()) {
            throw new CancellationException("the solve was interrupted");
        }
        return System.nanoTime() - startNanos >= limitNanos;
    }

    public boolean exhausted() {
        return outOfTime() || iterationsLeft() == 0;
    }

    public long iterationsLeft() {
        return Math.max(0, iterationLimit - iterations);
    }

    /** Counts first-order iterations: dual sweeps, or steps of ADMM or AMA. */
    public void spend(long count) {
        iterations += count;
        if (whole != null) {
            whole.spend(count);
        }
    }

    public void spendNewtonStep(int conjugateGradientSteps) {
        iterations++;
        newtonSteps++;
        cgSteps += conjugateGradientSteps;
        if (whole != null) {
            whole.spendNewtonStep(conjugateGradientSteps);
            iterations += (long) SWEEPS_PER_CG_STEP * conjugateGradientSteps;
        }
    }

    public long iterations() {
        return iterations;
    }

    public long newtonSteps() {
        return newtonSteps;
    }

    public long cgSteps() {
        return cgSteps;
    }
}
