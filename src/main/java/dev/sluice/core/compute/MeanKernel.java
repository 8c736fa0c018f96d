package dev.sluice.core.compute;

import java.lang.invoke.MethodHandles;

/** The weighted mean of some short rows of floats. */
public interface MeanKernel {
    FixedWidth<MeanKernel> SCALAR = new FixedWidth<>(MethodHandles.lookup(), MeanKernel.class, "ScalarMean");
    FixedWidth<MeanKernel> VECTOR = new FixedWidth<>(MethodHandles.lookup(), MeanKernel.class, "VectorMean");

    /** The rows are a multiple of this long. */
    int STEP = 16;

    static MeanKernel forDimension(int dimension) {
        return (VectorApi.PRESENT ? VECTOR : SCALAR).forDimension(dimension);
    }

    /** Of the rows and weights that are listed from {@code first[row]} up to {@code first[row + 1]}. The weights add up to 1. */
    void write(float[] values, int[] first, int[] rows, float[] weights, float[] means, int row);
}
