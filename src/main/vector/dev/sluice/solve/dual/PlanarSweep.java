package dev.sluice.solve.dual;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.compute.Species;
import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The Vector API twin of {@link FixedDoubleSweep} for short rows. The edges of a run share no node, so a batch of them is
 * gathered, projected a vector at a time without a branch, and scattered. A {@link FixedWidth} template.
 */
final class PlanarSweep implements SweepKernel {
    private static final int D = FixedWidth.of(MethodHandles.lookup());

    private static final VectorSpecies<Float> SPECIES = Species.FLOATS;
    private static final int LANES = SPECIES.length();
    private static final int BATCH = FloatSweeps.BATCH;

    @Override
    public void sweep(FloatSweeps sweeps, int firstRun, int endRun, float momentum, float keep) {
        float[] batch = FloatSweeps.BATCHES.get();
        for (int run = firstRun; run < endRun; run++) {
            int end = sweeps.block.runStart[run + 1];
            for (int start = sweeps.block.runStart[run]; start < end; start += BATCH) {
                int count = Math.min(BATCH, end - start);
                int whole = count / LANES * LANES;
                gather(sweeps.y, sweeps.block.from, sweeps.block.to, start, count, batch);
                project(sweeps, start, whole, momentum, keep, batch);
                for (int e = whole; e < count; e++) {
                    projectOne(sweeps, start + e, e, momentum, keep, batch);
                }
                if (sweeps.unitMasses) {
                    scatter(sweeps.y, sweeps.block.from, sweeps.block.to, start, count, batch);
                } else {
                    scatterWithMasses(sweeps, start, count, batch);
                }
            }
        }
    }

    @Override
    public double sumOfSquares(FloatSweeps sweeps) {
        double sum = 0;
        for (int node = 0; node < sweeps.block.nodeCount; node++) {
            float squared = 0;
            for (int k = 0; k < D; k++) {
                squared += sweeps.y[node * D + k] * sweeps.y[node * D + k];
            }
            sum += squared / sweeps.lightness[node];
        }
        return sum;
    }

    private static void gather(float[] y, int[] from, int[] to, int start, int count, float[] batch) {
        for (int e = 0; e < count; e++) {
            int i = from[start + e] * D;
            int j = to[start + e] * D;
            for (int k = 0; k < D; k++) {
                batch[k * BATCH + e] = y[i + k] - y[j + k];
            }
        }
    }

    /** Replaces each yᵢ − yⱼ in the batch by the change of z_l. */
    private static void project(FloatSweeps sweeps, int start, int count, float momentum, float keep, float[] batch) {
        float[] z = sweeps.rows.z();
        float[] velocity = sweeps.rows.velocity();
        int plane = sweeps.plane;
        for (int e = 0; e < count; e += LANES) {
            int edge = start + e;
            FloatVector step = FloatVector.fromArray(SPECIES, sweeps.step, edge);
            FloatVector squared = FloatVector.zero(SPECIES);
            for (int k = 0; k < D; k++) {
                FloatVector free = FloatVector.fromArray(SPECIES, z, k * plane + edge)
                        .add(FloatVector.fromArray(SPECIES, velocity, k * plane + edge)
                                .mul(momentum))
                        .add(FloatVector.fromArray(SPECIES, batch, k * BATCH + e)
                                .mul(step));
                squared = squared.add(free.mul(free));
            }
            FloatVector radius = FloatVector.fromArray(SPECIES, sweeps.radius, edge);
            FloatVector shrink = radius.div(squared.sqrt().max(radius));
            for (int k = 0; k < D; k++) {
                FloatVector old = FloatVector.fromArray(SPECIES, z, k * plane + edge);
                FloatVector speed = FloatVector.fromArray(SPECIES, velocity, k * plane + edge);
                FloatVector coast = speed.mul(momentum);
                FloatVector pull =
                        FloatVector.fromArray(SPECIES, batch, k * BATCH + e).mul(step);
                FloatVector free = old.add(coast).add(pull);
                FloatVector next = free.mul(shrink);
                FloatVector change = pull.sub(free.sub(next));
                speed.mul(keep).add(change).intoArray(velocity, k * plane + edge);
                next.intoArray(z, k * plane + edge);
                change.intoArray(batch, k * BATCH + e);
            }
        }
    }

    /** {@link #project} for an edge that is left over from the whole vectors. */
    private static void projectOne(FloatSweeps sweeps, int edge, int e, float momentum, float keep, float[] batch) {
        float[] z = sweeps.rows.z();
        float[] velocity = sweeps.rows.velocity();
        float squared = 0;
        for (int k = 0; k < D; k++) {
            int at = k * sweeps.plane + edge;
            batch[k * BATCH + e] *= sweeps.step[edge];
            z[at] += momentum * velocity[at] + batch[k * BATCH + e];
            squared += z[at] * z[at];
        }
        float radius = sweeps.radius[edge];
        float shrink = squared > radius * radius ? radius / (float) Math.sqrt(squared) : 1;
        for (int k = 0; k < D; k++) {
            int at = k * sweeps.plane + edge;
            batch[k * BATCH + e] -= z[at] - shrink * z[at];
            z[at] *= shrink;
            velocity[at] = keep * velocity[at] + batch[k * BATCH + e];
        }
    }

    private static void scatter(float[] y, int[] from, int[] to, int start, int count, float[] batch) {
        for (int e = 0; e < count; e++) {
            int i = from[start + e] * D;
            int j = to[start + e] * D;
            for (int k = 0; k < D; k++) {
                float change = batch[k * BATCH + e];
                y[i + k] -= change;
                y[j + k] += change;
            }
        }
    }

    private static void scatterWithMasses(FloatSweeps sweeps, int start, int count, float[] batch) {
        for (int e = 0; e < count; e++) {
            int i = sweeps.block.from[start + e];
            int j = sweeps.block.to[start + e];
            for (int k = 0; k < D; k++) {
                float change = batch[k * BATCH + e];
                sweeps.y[i * D + k] -= sweeps.lightness[i] * change;
                sweeps.y[j * D + k] += sweeps.lightness[j] * change;
            }
        }
    }
}
