package dev.sluice.solve.dual;

import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Rows;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.ObjIntConsumer;

/**
 * {@link FloatSweeps} of long rows that take no memory for the edges. While they run, each row of the dual's own Z holds
 * the bits of z_l and of its velocity as floats, and the flow leaves those edges out.
 *
 * <p>Storing makes a dual of it again. Sweeps that then lost their momentum would take over twice as long, so the last 16
 * bits of each double keep the velocity's first 16. That shortens z_l by 3e-11 of its length at most.
 */
final class InPlaceSweeps extends FloatSweeps {
    private static final long KEPT_BITS = 0xFFFF;

    private final Problem problem;
    private final Dual dual;
    private final int d;
    private final Rows arithmetic;
    private final SweepKernel.ByEdge byEdge;
    private final Queue<Row> idle = new ConcurrentLinkedQueue<>();
    private boolean packed;
    private boolean moving;

    /** They can be loaded from this problem and dual alone. */
    InPlaceSweeps(SweepOrder block, Problem problem, Dual dual) {
        super(block);
        this.problem = problem;
        this.dual = dual;
        d = problem.dimension();
        arithmetic = Rows.forDimension(d);
        byEdge = (SweepKernel.ByEdge) SweepKernel.forDimension(d);
    }

    @Override
    void loadEdges(Problem from, Dual start) {
        checkOwn(from, start);
        for (int edge = 0; edge < block.edgeCount; edge++) {
            loadBounds(problem, edge);
        }
    }

    @Override
    public void forward(double momentum) {
        pack();
        super.forward(momentum);
    }

    @Override
    public void backward() {
        pack();
        super.backward();
    }

    @Override
    void sweep(int firstRun, int endRun, float momentum, float keep) {
        Row row = Objects.requireNonNullElseGet(idle.poll(), Row::new);
        for (int edge = block.runStart[firstRun]; edge < block.runStart[endRun]; edge++) {
            row.read(edge);
            byEdge.sweepEdges(this, new EdgeRows(edge, row.z, row.velocity), edge, edge + 1, momentum, keep);
            row.write(edge);
        }
        idle.add(row);
    }

    @Override
    public void store(Problem from, Dual into) {
        checkOwn(from, into);
        if (packed) {
            forEachEdge(Row::unpack);
            packed = false;
            moving = true;
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private void checkOwn(Problem otherProblem, Dual otherDual) {
        if (otherProblem != problem || otherDual != dual) {
            throw new IllegalArgumentException(
                    "sweeps in place serve only the problem and the dual that they were made for");
        }
    }

    private void pack() {
        if (!packed) {
            stopPoints();
            forEachEdge(Row::pack);
            packed = true;
        }
    }

    private void forEachEdge(ObjIntConsumer<Row> work) {
        block.run((first, end) -> {
            Row row = new Row();
            for (int p = block.runStart[first]; p < block.runStart[end]; p++) {
                work.accept(row, block.inOrder[p]);
            }
        });
    }

    /** Never farther from 0 than the value, so that a row stays in its ball. */
    private static double withVelocity(double value, float velocity) {
        long lower = (Double.doubleToRawLongBits(value) & ~KEPT_BITS) - (KEPT_BITS + 1);
        return Math.abs(value) < Double.MIN_NORMAL
                ? 0
                : Double.longBitsToDouble(lower | (Float.floatToRawIntBits(velocity) >>> Short.SIZE));
    }

    private static float velocityIn(double value) {
        return Float.intBitsToFloat((int) Double.doubleToRawLongBits(value) << Short.SIZE);
    }

    /** One thread's edge in hand. The two views of one buffer turn doubles into floats bit for bit. */
    private final class Row {
        final float[] z = new float[width(d)];
        final float[] velocity = new float[z.length];
        private final ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * d).order(ByteOrder.nativeOrder());
        private final DoubleBuffer doubles = bytes.asDoubleBuffer();
        private final FloatBuffer floats = bytes.asFloatBuffer();

        void read(int edge) {
            doubles.put(0, dual.z(), block.edges[edge] * d, d);
            floats.get(0, z, 0, d).get(d, velocity, 0, d);
        }

        void write(int edge) {
            floats.put(0, z, 0, d).put(d, velocity, 0, d);
            doubles.get(0, dual.z(), block.edges[edge] * d, d);
        }

        void pack(int edge) {
            int at = block.edges[edge] * d;
            int i = block.from[edge];
            int j = block.to[edge];
            for (int k = 0; k < d; k++) {
                z[k] = (float) (scale * dual.z()[at + k]);
                velocity[k] = moving ? velocityIn(dual.z()[at + k]) : 0;
                lastY[i * z.length + k] += lightness[i] * velocity[k];
                lastY[j * z.length + k] -= lightness[j] * velocity[k];
            }
            send(edge, j, i);
            write(edge);
        }

        void unpack(int edge) {
            read(edge);
            double squared = 0;
            for (int k = 0; k < d; k++) {
                squared += (double) z[k] * z[k];
            }
            double factor = Floats.restoring(squared, problem.radius(block.edges[edge]), scale, 1 / scale);
            int at = block.edges[edge] * d;
            for (int k = 0; k < d; k++) {
                dual.z()[at + k] = Double.isNaN(factor) ? 0 : withVelocity(factor * z[k], velocity[k]);
            }
            send(edge, block.from[edge], block.to[edge]);
        }

        private void send(int edge, int from, int to) {
            arithmetic.send(dual.z(), block.edges[edge] * d, dual.flow(), block.nodes[from] * d, block.nodes[to] * d);
        }
    }
}
