package dev.sluice.core.compute;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** The Vector API twin of {@link ScalarTile}, with eight sums held in registers. */
final class VectorTile implements TileKernel {

    private static final VectorSpecies<Float> SPECIES = Species.FLOATS;
    private static final int LANES = SPECIES.length();

    @Override
    public int reaches(float[][] queries, float[] panel, float[] sums) {
        int any = 0;
        for (int at = 0; at < PANEL; at += 2 * LANES) {
            any |= twoVectors(queries, panel, at, sums);
        }
        return any;
    }

    private static int twoVectors(float[][] queries, float[] panel, int at, float[] sums) {
        float[] first = queries[0];
        float[] second = queries[1];
        float[] third = queries[2];
        float[] fourth = queries[3];
        int last = first.length - 1;
        FloatVector a0 = FloatVector.fromArray(SPECIES, panel, last * PANEL + at);
        FloatVector a1 = FloatVector.fromArray(SPECIES, panel, last * PANEL + at + LANES);
        FloatVector b0 = a0;
        FloatVector b1 = a1;
        FloatVector c0 = a0;
        FloatVector c1 = a1;
        FloatVector d0 = a0;
        FloatVector d1 = a1;
        for (int k = 0; k < last; k++) {
            FloatVector low = FloatVector.fromArray(SPECIES, panel, k * PANEL + at);
            FloatVector high = FloatVector.fromArray(SPECIES, panel, k * PANEL + at + LANES);
            FloatVector a = FloatVector.broadcast(SPECIES, first[k]);
            a0 = low.fma(a, a0);
            a1 = high.fma(a, a1);
            FloatVector b = FloatVector.broadcast(SPECIES, second[k]);
            b0 = low.fma(b, b0);
            b1 = high.fma(b, b1);
            FloatVector c = FloatVector.broadcast(SPECIES, third[k]);
            c0 = low.fma(c, c0);
            c1 = high.fma(c, c1);
            FloatVector d = FloatVector.broadcast(SPECIES, fourth[k]);
            d0 = low.fma(d, d0);
            d1 = high.fma(d, d1);
        }
        a0.intoArray(sums, at);
        a1.intoArray(sums, at + LANES);
        b0.intoArray(sums, PANEL + at);
        b1.intoArray(sums, PANEL + at + LANES);
        c0.intoArray(sums, 2 * PANEL + at);
        c1.intoArray(sums, 2 * PANEL + at + LANES);
        d0.intoArray(sums, 3 * PANEL + at);
        d1.intoArray(sums, 3 * PANEL + at + LANES);
        int any = 0;
        for (int query = 0; query < QUERIES; query++) {
            FloatVector floor = FloatVector.broadcast(SPECIES, queries[query][last]);
            any |= FloatVector.fromArray(SPECIES, sums, query * PANEL + at)
                            .lt(floor)
                            .and(FloatVector.fromArray(SPECIES, sums, query * PANEL + at + LANES)
                                    .lt(floor))
                            .allTrue()
                    ? 0
                    : 1 << query;
        }
        return any;
    }
}
