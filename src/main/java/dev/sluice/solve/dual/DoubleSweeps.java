package dev.sluice.solve.dual;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Rows;
import java.lang.invoke.MethodHandles;

/**
 * The sweeps in plain Java and double precision, for any norm and tolerance, and the vector kernels' reference. They work on the
 * dual's own Z, whose flow leaves the block's edges out meanwhile.
 */
final class DoubleSweeps implements Sweeps.State {
    private static final FixedWidth<Kernel> KERNELS =
            new FixedWidth<>(MethodHandles.lookup(), Kernel.class, "FixedDoubleSweep");

    final SweepOrder block;
    final Norm norm;
    final double[] y;
    final double[] lightness;
    double[] z = {};
    final double[] velocity;
    final double[] radius;

    private final int d;
    private final double[] lastY;
    private final Kernel kernel;
    private double[] flow = {};
    private boolean sweeping;

    /** A {@link FixedWidth} face. */
    interface Kernel {
        /**
         * For each edge in turn: z⁺ = Π(z + βv + step·(yᵢ − yⱼ)), both ends move by z⁺ − z − βv over their mass, and that change is added to
         * the velocity v, once v is multiplied by {@code keep}.
         */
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
        velocity = new double[block.edgeCount * d];
        radius = new double[block.edgeCount];
    }

    @Override
    public void load(Problem problem, Dual dual, double[] centre, double target, boolean steady) {
        z = dual.z();
        flow = dual.flow();
        for (int local = 0; local < block.nodeCount; local++) {
            int node = block.nodes[local];
            lightness[local] = 1 / problem.mass()[node];
            for (int k = 0; k < d; k++) {
                y[local * d + k] = (problem.points().values()[node * d + k] - centre[k])
                        - lightness[local] * dual.flow()[node * d + k];
            }
        }
        for (int edge = 0; edge < block.edgeCount; edge++) {

            radius[edge] = problem.radius(block.edges[edge]);
        }
    }

    @Override
    public void forward(double momentum) {
        setSweeping(true);
        for (int i = 0; i < y.length; i++) {
            double now = y[i];
            y[i] = now + momentum * (now - lastY[i]);
            lastY[i] = now;
        }
        block.run((first, end) -> kernel.sweep(this, block.runStart[first], block.runStart[end], momentum, momentum));
    }

    @Override
    public void backward() {
        setSweeping(true);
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
        setSweeping(false);
    }

    private void setSweeping(boolean wanted) {
        if (sweeping != wanted) {
            Rows rows = Rows.forDimension(d);
            for (int edge = 0; edge < block.edgeCount; edge++) {
                int i = block.nodes[block.from[edge]] * d;
                int j = block.nodes[block.to[edge]] * d;
                rows.send(z, block.edges[edge] * d, flow, wanted ? j : i, wanted ? i : j);
            }
            sweeping = wanted;
        }
    }
}
