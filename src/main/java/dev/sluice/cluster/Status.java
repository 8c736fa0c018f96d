package dev.sluice.cluster;

/** How a solve ended. Whatever the status, the result is the best one found and its gap is true. */
public enum Status {
    /** The duality gap is within the tolerance. */
    OPTIMAL,
    ITERATION_LIMIT,
    TIME_LIMIT,
    /** Rounding stopped all progress: the tolerance asks for more digits than the data has. */
    NUMERICAL_ERROR
}
