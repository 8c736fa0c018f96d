package dev.sluice.solve.problem;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.compute.VectorApi;
import java.lang.invoke.MethodHandles;

/** Arithmetic on rows of doubles, each given as an array and the index where it begins. */
public interface Rows {
    FixedWidth<Rows> SCALAR = new FixedWidth<>(MethodHandles.lookup(), Rows.class, "ScalarRows");
    FixedWidth<Rows> VECTOR = new FixedWidth<>(MethodHandles.lookup(), Rows.class, "VectorRows");

    static Rows forDimension(int dimension) {
        return (VectorApi.PRESENT && dimension >= 8 ? VECTOR : SCALAR).forDimension(dimension);
    }

    double dot(double[] x, int i, double[] y, int j);

    /** y ← a·x + b·y. */
    void combine(double a, double[] x, int i, double b, double[] y, int j);

    /** Adds the row v to row i of the flow, and takes it from row j. */
    void send(double[] v, int at, double[] flow, int i, int j);

    /** {@link Norm#project}, with the ℓ₂ case unrolled. */
    double project(Norm norm, double[] v, int at, double radius);
}
