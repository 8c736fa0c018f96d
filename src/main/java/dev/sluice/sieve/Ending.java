package dev.sluice.sieve;

/** How a solve ended. */
public enum Ending {
    OPTIMAL,
    ITERATION_LIMIT,
    TIME_LIMIT,
    NUMERICAL_ERROR
}
