package dev.sluice.solve.dual;

import dev.sluice.core.compute.FixedWidth;
import java.lang.invoke.MethodHandles;

/** The hottest loop of a solve: one single-precision sweep. It needs the Vector API. */
interface SweepKernel {

    FixedWidth<SweepKernel> PLANAR = new FixedWidth<>(MethodHandles.lookup(), SweepKernel.class, "PlanarSweep");
    FixedWidth<SweepKernel> ROWS = new FixedWidth<>(MethodHandles.lookup(), SweepKernel.class, "RowSweep");

    /** A kernel that takes one edge at a time, and so needs no runs. */
    interface ByEdge extends SweepKernel {
        void sweepEdges(FloatSweeps sweeps, FloatSweeps.EdgeRows rows, int start, int end, float momentum, float keep);

        @Override
        default void sweep(FloatSweeps sweeps, int firstRun, int endRun, float momentum, float keep) {
            sweepEdges(
                    sweeps,
                    sweeps.rows,
                    sweeps.block.runStart[firstRun],
                    sweeps.block.runStart[endRun],
                    momentum,
                    keep);
        }
    }

    static SweepKernel forDimension(int dimension) {
        return (FloatSweeps.isPlanar(dimension) ? PLANAR : ROWS).forDimension(dimension);
    }

    /** {@link DoubleSweeps.Kernel#sweep} of these runs. */
    void sweep(FloatSweeps sweeps, int firstRun, int endRun, float momentum, float keep);

    /** Σ mᵢ‖yᵢ‖². */
    double sumOfSquares(FloatSweeps sweeps);
}
