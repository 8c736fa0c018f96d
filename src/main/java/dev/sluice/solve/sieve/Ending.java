package dev.sluice.solve.sieve;

/** How a solve ended. */
public enum Ending {
    OPTIMAL,
    ITERATION_LIMIT,
    TIME_LIMIT,
    NUMERICAL_ERROR
}
