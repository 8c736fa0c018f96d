package dev.sluice.core.compute;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The one shape of vector that all kernels use: 256 bits, or 128 where that is all there is. A second shape would
 * pollute the JIT's profile of the Vector API's own methods, which made a kernel eight times slower.
 */
public final class Species {
    private static final boolean WIDE = DoubleVector.SPECIES_PREFERRED.length() >= 4;

    public static final VectorSpecies<Double> DOUBLES = WIDE ? DoubleVector.SPECIES_256 : DoubleVector.SPECIES_128;
    public static final VectorSpecies<Float> FLOATS = WIDE ? FloatVector.SPECIES_256 : FloatVector.SPECIES_128;
    public static final VectorSpecies<Long> LONGS = WIDE ? LongVector.SPECIES_256 : LongVector.SPECIES_128;

    private Species() {}
}
