package dev.sluice.search;

/** How a solve ended. */
public enum Ending {
    OPTIMAL,
    ITERATION_LIMIT,
    TIME_LIMIT,
    NUMERICAL_ERROR
}
