package dev.sluice.core.compute;

import java.lang.invoke.MethodHandles;

/** A {@link FixedWidth} template. */
final class ScalarTile implements TileKernel {
    private static final int D = FixedWidth.of(MethodHandles.lookup());

    @Override
    public int reaches(float[][] queries, float[] panel, float[] sums) {
        float[] first = queries[0];
        float[] second = queries[1];
        float[] third = queries[2];
        float[] fourth = queries[3];
        int any = 0;
        for (int point = 0; point < PANEL; point++) {
            float a = panel[D * PANEL + point];
            float b = a;
            float c = a;
            float d = a;
            for (int k = 0; k < D; k++) {
                float value = panel[k * PANEL + point];
                a += first[k] * value;
                b += second[k] * value;
                c += third[k] * value;
                d += fourth[k] * value;
            }
            sums[point] = a;
            sums[PANEL + point] = b;
            sums[2 * PANEL + point] = c;
            sums[3 * PANEL + point] = d;
            for (int query = 0; query < QUERIES; query++) {
                any |= sums[query * PANEL + point] >= queries[query][D] ? 1 << query : 0;
            }
        }
        return any;
    }
}
