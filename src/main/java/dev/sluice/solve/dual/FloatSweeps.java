package dev.sluice.solve.dual;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.compute.Vectors;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Problem;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Sweeps in single precision, for ℓ₂: half the memory and twice the lanes. The certificate is computed afterwards in
 * double precision, so rounding here can cost time but never correctness.
 *
 * <p>The velocity is stored, not derived from two values of z. Otherwise the momentum would amplify z's rounding, and y
 * would drift away from A − M⁻¹BᵀZ.
 *
 * <p>Short rows are <em>planar</em>: coordinate k of edge l is at {@code k * plane + l}, and a vector spans edges.
 * Longer rows are padded with zeros to whole vectors.
 */
public class FloatSweeps implements Sweeps.State {
    static final int LANES = 8;

    private static final int WIDEST_PLANAR = 4;
    /** The edges that a planar kernel gathers at once, and each thread's buffer for them. */
    static final int BATCH = 512;

    static final ThreadLocal<float[]> BATCHES = ThreadLocal.withInitial(() -> new float[WIDEST_PLANAR * BATCH]);

    private static final FixedWidth<Transfer> TRANSFERS =
            new FixedWidth<>(MethodHandles.lookup(), Transfer.class, "FixedTransfer");

    final SweepOrder block;
    int plane;
    /** What all lengths are multiplied by, to keep their squares within a float's range. */
    double scale;

    float[] y = {};
    float[] lastY = {};
    /** 1/mᵢ. */
    float[] lightness = {};

    boolean unitMasses;
    EdgeRows rows = new EdgeRows(0, 0);
    float[] radius = {};
    float[] step = {};

    private int dimension = 1;
    private @Nullable SweepKernel kernel;

    /** The z_l and the velocities of the edges from this one on. */
    @SuppressWarnings("ArrayRecordComponent")
    record EdgeRows(int firstEdge, float[] z, float[] velocity) {
        EdgeRows(int firstEdge, int length) {
            this(firstEdge, new float[length], new float[length]);
        }
    }

    /** The conversions from and to double precision, as a {@link FixedWidth} face. */
    interface Transfer {
        void loadNodes(FloatSweeps sweeps, Problem problem, Dual dual, double[] centre);

        void loadEdges(FloatSweeps sweeps, Problem problem, Dual dual, int start, int end);

        void storeEdges(FloatSweeps sweeps, Problem problem, Dual dual, int start, int end);
    }

    public FloatSweeps(SweepOrder block) {
        this.block = block;
    }

    static boolean isPlanar(int dimension) {
        return dimension <= WIDEST_PLANAR;
    }

    /** Floats in a row. */
    static int width(int dimension) {
        return isPlanar(dimension) ? dimension : (dimension + LANES - 1) / LANES * LANES;
    }

    @Override
    public void load(Problem problem, Dual dual, double[] centre, double target, boolean steady) {
        reserve(problem.dimension());
        kernel = SweepKernel.forDimension(dimension);
        plane = block.edgeCount;
        scale = Floats.scale(target / block.nodeCount);
        TRANSFERS.forDimension(dimension).loadNodes(this, problem, dual, centre);
        stopPoints();
        loadEdges(problem, dual);
    }

    /** Takes the points' velocity away. */
    final void stopPoints() {
        System.arraycopy(y, 0, lastY, 0, block.nodeCount * width(dimension));
    }

    void loadEdges(Problem problem, Dual dual) {
        int width = width(dimension);
        if (rows.z.length == 0) {
            rows = new EdgeRows(0, Math.multiplyExact(radius.length, width));
        }
        Transfer transfer = TRANSFERS.forDimension(dimension);
        block.run((first, end) -> {
            Arrays.fill(rows.velocity, block.runStart[first] * width, block.runStart[end] * width, 0);
            transfer.loadEdges(this, problem, dual, block.runStart[first], block.runStart[end]);
        });
    }

    /** Lets go of the edges' rows. */
    final void release() {
        rows = new EdgeRows(0, 0);
    }

    /** Sets an edge's radius and step. */
    final void loadBounds(Problem problem, int edge) {
        radius[edge] = Floats.radius(scale * problem.radius(block.edges[edge]));
        step[edge] = unitMasses ? 0.5f : 1 / (lightness[block.from[edge]] + lightness[block.to[edge]]);
    }

    private void reserve(int d) {
        if (lightness.length < block.nodeCount || dimension != d) {
            lightness = new float[block.nodeCount + Math.min(block.nodeCount / 8, 64)];
            y = new float[Math.multiplyExact(lightness.length, width(d))];
            lastY = new float[y.length];
        }
        if (radius.length < block.edgeCount || dimension != d) {
            radius = new float[block.edgeCount + Math.min(block.edgeCount / 8, 512)];
            step = new float[radius.length];
            release();
        }
        dimension = d;
    }

    @Override
    public void forward(double momentum) {
        float beta = (float) momentum;
        extrapolate(y, lastY, block.nodeCount * width(dimension), beta);
        block.run((first, end) -> sweep(first, end, beta, beta));
    }

    @Override
    public void backward() {
        block.runBackward((first, end) -> sweep(first, end, 0, 1));
    }

    void sweep(int firstRun, int endRun, float momentum, float keep) {
        Objects.requireNonNull(kernel).sweep(this, firstRun, endRun, momentum, keep);
    }

    @Override
    public void stretch(Problem problem, double[] centre, double by) {
        double[] a = problem.points().values();
        int width = width(dimension);
        for (int local = 0; local < block.nodeCount; local++) {
            for (int k = 0; k < dimension; k++) {
                float shift = (float) (by * scale * (a[block.nodes[local] * dimension + k] - centre[k]));
                y[local * width + k] += shift;
                lastY[local * width + k] += shift;
            }
        }
    }

    @Override
    public void correctDrift(Problem problem, Dual dual, double[] centre) {
        Vectors.add(-1, y, lastY);
        TRANSFERS.forDimension(dimension).loadNodes(this, problem, dual, centre);
        Vectors.add(1, y, lastY);
    }

    private static void extrapolate(float[] y, float[] lastY, int length, float beta) {
        for (int i = 0; i < length; i++) {
            float now = y[i];
            y[i] = now + beta * (now - lastY[i]);
            lastY[i] = now;
        }
    }

    @Override
    public double scatter() {
        return Objects.requireNonNull(kernel).sumOfSquares(this) / (2 * scale * scale);
    }

    @Override
    public double offset(int local, int k) {
        return y[local * width(dimension) + k] / scale;
    }

    @Override
    public void store(Problem problem, Dual dual) {
        Transfer transfer = TRANSFERS.forDimension(dimension);
        block.run((first, end) -> transfer.storeEdges(this, problem, dual, block.runStart[first], block.runStart[end]));
    }
}
