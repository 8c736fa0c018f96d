package dev.sluice.flow;

import dev.sluice.compute.FixedWidth;
import java.lang.invoke.MethodHandles;

/** The hottest loop of a solve: one single-precision sweep. */
interface SweepKernel {
    FixedWidth<ByEdge> SCALAR = new FixedWidth<>(MethodHandles.lookup(), ByEdge.class, "ScalarSweep");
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
        FixedWidth<SweepKernel> vector = FloatSweeps.isPlanar(dimension) ? PLANAR : ROWS;
        return FixedWidth.VECTOR_API ? vector.forDimension(dimension) : SCALAR.forDimension(dimension);
    }

    /**
     * For each edge of the runs in turn: z⁺ = Π(z + βv + step·(yᵢ − yⱼ)), both ends move by z⁺ − z − βv over their
     * mass, and that change is added to the velocity v, once v is multiplied by {@code keep}.
     */
    void sweep(FloatSweeps sweeps, int firstRun, int endRun, float momentum, float keep);

    /** Σ mᵢ‖yᵢ‖². */
    double sumOfSquares(FloatSweeps sweeps);
}
