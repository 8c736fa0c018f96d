package dev.sluice.core.compute;

/** One tile of a matrix product in single precision: four queries against a panel of sixteen points. */
public interface TileKernel {
    int QUERIES = 4;
    int PANEL = 16;

    TileKernel FASTEST = VectorApi.PRESENT ? VectorApi.kernel("VectorTile", TileKernel.class) : new ScalarTile();

    /** Has the kernel compiled. Until then it is so slow that this takes far less time on one coordinate than on real data. */
    static void warmUp() {
        float[][] queries = new float[QUERIES][2];
        float[] panel = new float[2 * PANEL];
        float[] sums = new float[QUERIES * PANEL];
        for (int call = 0; call < 3000; call++) {
            queries[call % QUERIES][1] = call % 3;
            int unused = FASTEST.reaches(queries, panel, sums);
        }
    }

    /**
     * Each query is its coordinates and then its floor. The panel has a row for each coordinate, and then one of the points' starts. A pair's sum is its point's start plus their dot product.
     *
     * @param sums written query by query
     * @return a bit for each query, which is set if any of its sums reaches its floor
     */
    int reaches(float[][] queries, float[] panel, float[] sums);
}
