package dev.sluice.core.compute;

/** Four sums at a time. */
final class ScalarTile implements TileKernel {

    @Override
    public int reaches(float[][] queries, float[] panel, float[] sums) {
        float[] first = queries[0];
        float[] second = queries[1];
        float[] third = queries[2];
        float[] fourth = queries[3];
        int last = first.length - 1;
        int any = 0;
        for (int point = 0; point < PANEL; point++) {
            float a = panel[last * PANEL + point];
            float b = a;
            float c = a;
            float d = a;
            for (int k = 0; k < last; k++) {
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
                any |= sums[query * PANEL + point] >= queries[query][last] ? 1 << query : 0;
            }
        }
        return any;
    }
}
