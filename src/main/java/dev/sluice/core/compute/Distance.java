package dev.sluice.core.compute;

import java.lang.invoke.MethodHandles;

/** Squared Euclidean distances at one dimension. Swapping the two points never changes a bit of the result. */
public interface Distance {
    FixedWidth<Distance> SCALAR = new FixedWidth<>(MethodHandles.lookup(), Distance.class, "ScalarDistance");
    FixedWidth<Distance> VECTOR = new FixedWidth<>(MethodHandles.lookup(), Distance.class, "VectorDistance");

    static Distance forDimension(int dimension) {
        return (VectorApi.PRESENT && dimension > 16 ? VECTOR : SCALAR).forDimension(dimension);
    }

    /** The distance between two rows, or any value above {@code bound} once it is known to be above it. */
    double between(double[] first, int firstRow, double[] second, int secondRow, double bound);

    /** The same in single precision. */
    float between(float[] first, float[] second);
}
