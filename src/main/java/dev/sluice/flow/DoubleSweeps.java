package dev.sluice.flow;

import dev.sluice.compute.FixedWidth;
import dev.sluice.problem.Dual;
import dev.sluice.problem.Norm;
import dev.sluice.problem.Problem;
import java.lang.invoke.MethodHandles;

/** Sweeps in double precision, for any norm and for tolerances that single precision cannot resolve. */
final class DoubleSweeps implements Sweeps.State {
    private static final FixedWidth<Kernel> KERNELS =
            new FixedWidth<>(MethodHandles.lookup(), Kernel.class, "FixedDoubleSweep");

    final SweepOrder block;
    final Norm norm;
    final double[] y;
    final double[] lightness;
    final double[] z;
    final double[] velocity;
    final double[] radius;

    private final int d;
    private final double[] lastY;
    private final Kernel kernel;

    /** {@link SweepKernel#sweep} in double precision, as a {@link FixedWidth} face. */
    interface Kernel {
        void sweep(DoubleSweeps sweeps, int start, int end, double momentum, double keep);
    }

    DoubleSweeps(SweepOrder block, Problem problem) {
        this.block = block;
        norm = problem.norm();
        d = problem.dimension();
        kernel = KERNELS.forDimension(d);
        y = new double[block.nodeCount * d];
        lastY = new double[y.length];
        lightness = new double[block.nodeCount];
        z = new double[block.edgeCount * d];
        velocity = new double[z.length];
        radius = new double[block.edgeCount];
    }

    @Override
    public void load(Problem problem, Dual dual, double[] centre, double target, boolean steady) {
        for (int local = 0; local < block.nodeCount; local++) {
            int node = block.nodes[local];
            lightness[local] = 1 / problem.mass()[node];
            for (int k = 0; k < d; k++) {
                y[local * d + k] = (problem.points().values()[node * d + k] - centre[k])
                        - lightness[local] * dual.flow()[node * d + k];
            }
        }
        for (int edge = 0; edge < block.edgeCount; edge++) {
            System.arraycopy(dual.z(), block.edges[edge] * d, z, edge * d, d);
            radius[edge] = problem.radius(block.edges[edge]);
        }
    }

    @Override
    public void forward(double momentum) {
        for (int i = 0; i < y.length; i++) {
            double now = y[i];
            y[i] = now + momentum * (now - lastY[i]);
            lastY[i] = now;
        }
        block.run((first, end) -> kernel.sweep(this, block.runStart[first], block.runStart[end], momentum, momentum));
    }

    @Override
    public void backward() {
        block.runBackward((first, end) -> kernel.sweep(this, block.runStart[first], block.runStart[end], 0, 1));
    }

    @Override
    public void stretch(Problem problem, double[] centre, double by) {
        for (int i = 0; i < y.length; i++) {
            double shift = by * (problem.points().values()[block.nodes[i / d] * d + i % d] - centre[i % d]);
            y[i] += shift;
            lastY[i] += shift;
        }
    }

    @Override
    public double scatter() {
        double sum = 0;
        for (int local = 0; local < block.nodeCount; local++) {
            double length = Norm.L2.value(y, local * d, d);
            sum += length * length / lightness[local];
        }
        return sum / 2;
    }

    @Override
    public double offset(int local, int k) {
        return y[local * d + k];
    }

    @Override
    public void store(Problem problem, Dual dual) {
        for (int edge = 0; edge < block.edgeCount; edge++) {
            int at = block.edges[edge] * d;
            int i = block.nodes[block.from[edge]] * d;
            int j = block.nodes[block.to[edge]] * d;
            for (int k = 0; k < d; k++) {
                double change = z[edge * d + k] - dual.z()[at + k];
                dual.z()[at + k] = z[edge * d + k];
                dual.flow()[i + k] += change;
                dual.flow()[j + k] -= change;
            }
        }
    }
}
