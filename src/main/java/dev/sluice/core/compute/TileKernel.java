package dev.sluice.core.compute;

import java.lang.invoke.MethodHandles;

/** One tile of a matrix product in single precision: four queries against a panel of sixteen points. */
public interface TileKernel {
    int QUERIES = 4;
    int PANEL = 16;

    FixedWidth<TileKernel> SCALAR = new FixedWidth<>(MethodHandles.lookup(), TileKernel.class, "ScalarTile");
    FixedWidth<TileKernel> VECTOR = new FixedWidth<>(MethodHandles.lookup(), TileKernel.class, "VectorTile");

    static TileKernel forDimension(int dimension) {
        return (VectorApi.PRESENT ? VECTOR : SCALAR).forDimension(dimension);
    }

    /**
     * Each query is its coordinates and then its floor. The panel has a row for each coordinate, and then one of the points' starts. A pair's sum is its point's start plus their dot product.
     *
     * @param sums written query by query
     * @return a bit for each query, which is set if any of its sums reaches its floor
     */
    int reaches(float[][] queries, float[] panel, float[] sums);
}
