package dev.sluice.solve.dual;

import dev.sluice.core.compute.Species;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Problem;
import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The twin of {@link FloatSweeps} for two dimensions, where gathering and scattering the points costs more than all the
 * arithmetic. A point's two floats are packed in a long, so both are plain copies.
 *
 * <p>Each edge has a <em>slot</em>: two floats in each array of edge values. Runs are padded to whole vectors with slots
 * that join a spare node, at the origin, to itself.
 *
 * <p><em>Anchored</em> sweeps allow for masses, and hold only how far each point has moved since it was loaded. That is
 * small, and so is its rounding.
 */
final class PairSweeps implements Sweeps.State {
    private static final VectorSpecies<Float> FLOATS = Species.FLOATS;
    private static final VectorSpecies<Long> LONGS = Species.LONGS;
    private static final int PAIRS = LONGS.length();
    private static final int BATCH = 512;
    private static final ThreadLocal<long[]> BATCHES = ThreadLocal.withInitial(() -> new long[2 * BATCH]);

    private final SweepOrder block;
    private double scale;
    private boolean anchored;
    private double[] anchors = {};
    private long[] y = {};
    private long[] lastY = {};
    private float[] lightness = {};
    private int[] firstSlot = {};
    /** For each vector of slots, their {@code from} nodes and then their {@code to} nodes. */
    private int[] ends = {};

    private float[] z = {};
    private float[] velocity = {};
    private float[] radius = {};
    // For anchored sweeps only: 1/m at both ends, and the difference of their anchors.
    private float[] fromLightness = {};
    private float[] toLightness = {};
    private float[] apart = {};

    PairSweeps(SweepOrder block) {
        this.block = block;
    }

    @Override
    public void load(Problem problem, Dual dual, double[] centre, double target, boolean steady) {
        scale = Floats.scale(target / block.nodeCount);
        anchored = steady;
        loadNodes(problem, dual, centre);
        reserveSlots();
        block.run((first, end) -> {
            Arrays.fill(velocity, 2 * firstSlot[first], 2 * firstSlot[end], 0);
            for (int run = first; run < end; run++) {
                loadRun(problem, dual.z(), run);
            }
        });
    }

    private void loadNodes(Problem problem, Dual dual, double[] centre) {
        if (y.length < block.nodeCount + PAIRS) {
            y = new long[block.nodes.length + PAIRS];
            lastY = new long[y.length];
            lightness = new float[y.length];
            anchors = new double[2 * y.length];
        }
        double[] a = problem.points().values();
        double[] flow = dual.flow();
        for (int local = 0; local < block.nodeCount; local++) {
            int at = 2 * block.nodes[local];
            double light = 1 / problem.mass()[block.nodes[local]];
            lightness[local] = (float) light;
            anchored |= light != 1;
            anchors[2 * local] = scale * ((a[at] - centre[0]) - light * flow[at]);
            anchors[2 * local + 1] = scale * ((a[at + 1] - centre[1]) - light * flow[at + 1]);
            y[local] = pack(anchors[2 * local], anchors[2 * local + 1]);
        }
        lightness[block.nodeCount] = 1;
        Arrays.fill(y, anchored ? 0 : block.nodeCount, block.nodeCount + PAIRS, 0);
        System.arraycopy(y, 0, lastY, 0, block.nodeCount + PAIRS);
    }

    private void reserveSlots() {
        firstSlot = new int[block.runStart.length];
        for (int run = 1; run < firstSlot.length; run++) {
            int length = block.runStart[run] - block.runStart[run - 1];
            firstSlot[run] = firstSlot[run - 1] + (length + PAIRS - 1) / PAIRS * PAIRS;
        }
        int needed = Math.multiplyExact(2, firstSlot[firstSlot.length - 1]);
        if (ends.length < needed) {
            ends = new int[needed + needed / 8];
            z = new float[ends.length];
            velocity = new float[ends.length];
            radius = new float[ends.length];
        }
        if (anchored && fromLightness.length < needed) {
            fromLightness = new float[needed + needed / 8];
            toLightness = new float[fromLightness.length];
            apart = new float[fromLightness.length];
        }
    }

    private void loadRun(Problem problem, double[] source, int run) {
        int slot = firstSlot[run];
        for (int local = block.runStart[run]; local < block.runStart[run + 1]; local++, slot++) {
            int edge = block.edges[local];
            fill(slot, block.from[local], block.to[local], Floats.radius(scale * problem.radius(edge)));
            z[2 * slot] = (float) (scale * source[2 * edge]);
            z[2 * slot + 1] = (float) (scale * source[2 * edge + 1]);
        }
        for (; slot < firstSlot[run + 1]; slot++) {
            fill(slot, block.nodeCount, block.nodeCount, 1);
            z[2 * slot] = 0;
            z[2 * slot + 1] = 0;
        }
    }

    private void fill(int slot, int from, int to, float bound) {
        int at = slot + (slot & -PAIRS);
        ends[at] = from;
        ends[at + PAIRS] = to;
        radius[2 * slot] = bound;
        radius[2 * slot + 1] = bound;
        for (int k = 0; anchored && k < 2; k++) {
            fromLightness[2 * slot + k] = lightness[from];
            toLightness[2 * slot + k] = lightness[to];
            apart[2 * slot + k] = (float) (anchors[2 * from + k] - anchors[2 * to + k]);
        }
    }

    @Override
    public void forward(double momentum) {
        float beta = (float) momentum;
        extrapolate(y, lastY, block.nodeCount, beta);
        block.run((first, end) -> sweep(first, end, beta, beta));
    }

    @Override
    public void backward() {
        block.runBackward((first, end) -> sweep(first, end, 0, 1));
    }

    private static void extrapolate(long[] y, long[] lastY, int count, float beta) {
        for (int at = 0; at < count; at += PAIRS) {
            LongVector packed = LongVector.fromArray(LONGS, y, at);
            FloatVector now = packed.reinterpretAsFloats();
            FloatVector last = LongVector.fromArray(LONGS, lastY, at).reinterpretAsFloats();
            now.add(now.sub(last).mul(beta)).reinterpretAsLongs().intoArray(y, at);
            packed.intoArray(lastY, at);
        }
    }

    /** As {@link SweepKernel#sweep}. */
    private void sweep(int firstRun, int endRun, float momentum, float keep) {
        long[] batch = BATCHES.get();
        for (int run = firstRun; run < endRun; run++) {
            int end = 2 * firstSlot[run + 1];
            for (int start = 2 * firstSlot[run]; start < end; start += 2 * BATCH) {
                int count = Math.min(2 * BATCH, end - start);
                gather(y, ends, start, count, batch);
                if (anchored) {
                    projectAnchored(start, count, momentum, keep, batch);
                } else {
                    project(start, count, momentum, keep, batch);
                }
                scatter(y, ends, start, count, batch);
            }
        }
    }

    private static void gather(long[] y, int[] ends, int start, int count, long[] batch) {
        for (int e = 0; e < count; e++) {
            batch[e] = y[ends[start + e]];
        }
    }

    private static void scatter(long[] y, int[] ends, int start, int count, long[] batch) {
        for (int e = 0; e < count; e++) {
            y[ends[start + e]] = batch[e];
        }
    }

    private void project(int start, int count, float momentum, float keep, long[] batch) {
        for (int e = 0; e < count; e += 2 * PAIRS) {
            int at = start + e;
            FloatVector yi = LongVector.fromArray(LONGS, batch, e).reinterpretAsFloats();
            FloatVector yj = LongVector.fromArray(LONGS, batch, e + PAIRS).reinterpretAsFloats();
            FloatVector pull = yi.sub(yj).mul(0.5f);
            FloatVector speed = FloatVector.fromArray(FLOATS, velocity, at);
            FloatVector free =
                    FloatVector.fromArray(FLOATS, z, at).add(speed.mul(momentum).add(pull));
            FloatVector squares = free.mul(free);
            LongVector bits = squares.reinterpretAsLongs();
            FloatVector swapped = bits.lanewise(VectorOperators.LSHL, 32)
                    .or(bits.lanewise(VectorOperators.LSHR, 32))
                    .reinterpretAsFloats();
            FloatVector bound = FloatVector.fromArray(FLOATS, radius, at);
            // Floats that are not negative compare as their bits do, and that maximum is a single instruction.
            FloatVector longer = squares.add(swapped)
                    .sqrt()
                    .reinterpretAsInts()
                    .max(bound.reinterpretAsInts())
                    .reinterpretAsFloats();
            FloatVector next = free.mul(bound.div(longer));
            FloatVector change = pull.sub(free.sub(next));
            speed.mul(keep).add(change).intoArray(velocity, at);
            next.intoArray(z, at);
            yi.sub(change).reinterpretAsLongs().intoArray(batch, e);
            yj.add(change).reinterpretAsLongs().intoArray(batch, e + PAIRS);
        }
    }

    /** Repeats {@link #project}, because a vector passed to a shared method that the JIT fails to inline is boxed. */
    private void projectAnchored(int start, int count, float momentum, float keep, long[] batch) {
        for (int e = 0; e < count; e += 2 * PAIRS) {
            int at = start + e;
            FloatVector yi = LongVector.fromArray(LONGS, batch, e).reinterpretAsFloats();
            FloatVector yj = LongVector.fromArray(LONGS, batch, e + PAIRS).reinterpretAsFloats();
            FloatVector lightI = FloatVector.fromArray(FLOATS, fromLightness, at);
            FloatVector lightJ = FloatVector.fromArray(FLOATS, toLightness, at);
            FloatVector pull =
                    yi.sub(yj).add(FloatVector.fromArray(FLOATS, apart, at)).div(lightI.add(lightJ));
            FloatVector speed = FloatVector.fromArray(FLOATS, velocity, at);
            FloatVector free =
                    FloatVector.fromArray(FLOATS, z, at).add(speed.mul(momentum).add(pull));
            FloatVector squares = free.mul(free);
            LongVector bits = squares.reinterpretAsLongs();
            FloatVector swapped = bits.lanewise(VectorOperators.LSHL, 32)
                    .or(bits.lanewise(VectorOperators.LSHR, 32))
                    .reinterpretAsFloats();
            FloatVector bound = FloatVector.fromArray(FLOATS, radius, at);
            FloatVector longer = squares.add(swapped)
                    .sqrt()
                    .reinterpretAsInts()
                    .max(bound.reinterpretAsInts())
                    .reinterpretAsFloats();
            FloatVector next = free.mul(bound.div(longer));
            FloatVector change = pull.sub(free.sub(next));
            speed.mul(keep).add(change).intoArray(velocity, at);
            next.intoArray(z, at);
            yi.sub(change.mul(lightI)).reinterpretAsLongs().intoArray(batch, e);
            yj.add(change.mul(lightJ)).reinterpretAsLongs().intoArray(batch, e + PAIRS);
        }
    }

    @Override
    public void stretch(Problem problem, double[] centre, double by) {
        double[] a = problem.points().values();
        for (int local = 0; local < block.nodeCount; local++) {
            float first = (float) (by * scale * (a[2 * block.nodes[local]] - centre[0]));
            float second = (float) (by * scale * (a[2 * block.nodes[local] + 1] - centre[1]));
            y[local] = pack(unpack(y[local], 0) + first, unpack(y[local], 1) + second);
            lastY[local] = pack(unpack(lastY[local], 0) + first, unpack(lastY[local], 1) + second);
        }
    }

    @Override
    public double scatter() {
        double sum = 0;
        if (!anchored) {
            FloatVector sums = FloatVector.zero(FLOATS);
            for (int at = 0; at < block.nodeCount; at += PAIRS) {
                FloatVector points = LongVector.fromArray(LONGS, y, at).reinterpretAsFloats();
                sums = sums.add(points.mul(points));
            }
            sum = sums.reduceLanes(VectorOperators.ADD);
        } else {
            for (int local = 0; local < block.nodeCount; local++) {
                double first = anchors[2 * local] + unpack(y[local], 0);
                double second = anchors[2 * local + 1] + unpack(y[local], 1);
                sum += (first * first + second * second) / lightness[local];
            }
        }
        return sum / (2 * scale * scale);
    }

    @Override
    public double offset(int local, int k) {
        return (unpack(y[local], k) + (anchored ? anchors[2 * local + k] : 0)) / scale;
    }

    @Override
    public void store(Problem problem, Dual dual) {
        block.run((first, end) -> {
            for (int run = first; run < end; run++) {
                storeRun(problem, dual.z(), dual.flow(), run);
            }
        });
    }

    private void storeRun(Problem problem, double[] target, double[] flow, int run) {
        double unscale = 1 / scale;
        for (int local = block.runStart[run], slot = firstSlot[run]; local < block.runStart[run + 1]; local++, slot++) {
            int edge = block.edges[local];
            double first = z[2 * slot];
            double second = z[2 * slot + 1];
            double factor = Floats.restoring(first * first + second * second, problem.radius(edge), scale, unscale);
            if (Double.isNaN(factor)) {
                continue;
            }
            int i = 2 * block.nodes[block.from[local]];
            int j = 2 * block.nodes[block.to[local]];
            double firstChange = factor * first - target[2 * edge];
            double secondChange = factor * second - target[2 * edge + 1];
            target[2 * edge] = factor * first;
            target[2 * edge + 1] = factor * second;
            flow[i] += firstChange;
            flow[i + 1] += secondChange;
            flow[j] -= firstChange;
            flow[j + 1] -= secondChange;
        }
    }

    private static long pack(double first, double second) {
        return Integer.toUnsignedLong(Float.floatToRawIntBits((float) first))
                | (long) Float.floatToRawIntBits((float) second) << Integer.SIZE;
    }

    private static float unpack(long pair, int k) {
        return Float.intBitsToFloat((int) (pair >>> (k * Integer.SIZE)));
    }
}
