package dev.sluice.solve.dual;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.compute.Species;
import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The Vector API twin of {@link FixedDoubleSweep} for rows of whole vectors. A {@link FixedWidth} template. */
final class RowSweep implements SweepKernel.ByEdge {
    private static final int WIDTH = FloatSweeps.width(FixedWidth.of(MethodHandles.lookup()));
    private static final VectorSpecies<Float> SPECIES = Species.FLOATS;
    private static final int LANES = SPECIES.length();

    @Override
    public void sweepEdges(
            FloatSweeps sweeps, FloatSweeps.EdgeRows rows, int start, int end, float momentum, float keep) {
        if (WIDTH == LANES) {
            sweepShortRows(sweeps, rows, start, end, momentum, keep);
            return;
        }
        float[] y = sweeps.y;
        float[] z = rows.z();
        float[] velocity = rows.velocity();
        int[] from = sweeps.block.from;
        int[] to = sweeps.block.to;
        for (int edge = start; edge < end; edge++) {
            int at = (edge - rows.firstEdge()) * WIDTH;
            int i = from[edge] * WIDTH;
            int j = to[edge] * WIDTH;
            float step = sweeps.step[edge];
            float lightI = sweeps.lightness[from[edge]];
            float lightJ = sweeps.lightness[to[edge]];
            // Most edges stay inside their ball, so take the whole step first and go back only if it was too long.
            FloatVector squares = FloatVector.zero(SPECIES);
            for (int k = 0; k < WIDTH; k += LANES) {
                FloatVector yi = FloatVector.fromArray(SPECIES, y, i + k);
                FloatVector yj = FloatVector.fromArray(SPECIES, y, j + k);
                FloatVector pull = yi.sub(yj).mul(step);
                FloatVector speed = FloatVector.fromArray(SPECIES, velocity, at + k);
                FloatVector free = FloatVector.fromArray(SPECIES, z, at + k)
                        .add(speed.mul(momentum).add(pull));
                speed.mul(keep).add(pull).intoArray(velocity, at + k);
                free.intoArray(z, at + k);
                yi.sub(pull.mul(lightI)).intoArray(y, i + k);
                yj.add(pull.mul(lightJ)).intoArray(y, j + k);
                squares = squares.add(free.mul(free));
            }
            float squared = squares.reduceLanes(VectorOperators.ADD);
            float radius = sweeps.radius[edge];
            if (squared > radius * radius) {
                float shrink = radius / (float) Math.sqrt(squared);
                for (int k = 0; k < WIDTH; k += LANES) {
                    FloatVector free = FloatVector.fromArray(SPECIES, z, at + k);
                    FloatVector next = free.mul(shrink);
                    FloatVector back = free.sub(next);
                    next.intoArray(z, at + k);
                    FloatVector.fromArray(SPECIES, velocity, at + k).sub(back).intoArray(velocity, at + k);
                    FloatVector.fromArray(SPECIES, y, i + k)
                            .add(back.mul(lightI))
                            .intoArray(y, i + k);
                    FloatVector.fromArray(SPECIES, y, j + k)
                            .sub(back.mul(lightJ))
                            .intoArray(y, j + k);
                }
            }
        }
    }

    /** A row that is one vector stays in its register until its step is known. */
    private static void sweepShortRows(
            FloatSweeps sweeps, FloatSweeps.EdgeRows rows, int start, int end, float momentum, float keep) {
        float[] y = sweeps.y;
        for (int edge = start; edge < end; edge++) {
            int at = (edge - rows.firstEdge()) * WIDTH;
            int i = sweeps.block.from[edge];
            int j = sweeps.block.to[edge];
            FloatVector yi = FloatVector.fromArray(SPECIES, y, i * WIDTH);
            FloatVector yj = FloatVector.fromArray(SPECIES, y, j * WIDTH);
            FloatVector pull = yi.sub(yj).mul(sweeps.step[edge]);
            FloatVector speed = FloatVector.fromArray(SPECIES, rows.velocity(), at);
            FloatVector free = FloatVector.fromArray(SPECIES, rows.z(), at)
                    .add(speed.mul(momentum).add(pull));
            float squared = free.mul(free).reduceLanes(VectorOperators.ADD);
            float radius = sweeps.radius[edge];
            FloatVector next = free.mul(squared > radius * radius ? radius / (float) Math.sqrt(squared) : 1);
            FloatVector step = pull.sub(free.sub(next));
            next.intoArray(rows.z(), at);
            speed.mul(keep).add(step).intoArray(rows.velocity(), at);
            yi.sub(step.mul(sweeps.lightness[i])).intoArray(y, i * WIDTH);
            yj.add(step.mul(sweeps.lightness[j])).intoArray(y, j * WIDTH);
        }
    }

    @Override
    public double sumOfSquares(FloatSweeps sweeps) {
        FloatVector sum = FloatVector.zero(SPECIES);
        for (int node = 0; node < sweeps.block.nodeCount; node++) {
            float mass = 1 / sweeps.lightness[node];
            for (int k = 0; k < WIDTH; k += LANES) {
                FloatVector row = FloatVector.fromArray(SPECIES, sweeps.y, node * WIDTH + k);
                sum = sum.add(row.mul(row).mul(mass));
            }
        }
        return sum.reduceLanes(VectorOperators.ADD);
    }
}
