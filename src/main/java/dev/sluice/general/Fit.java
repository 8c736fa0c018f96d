package dev.sluice.general;

import dev.sluice.cluster.Status;

/**
 * The solution for one λ.
 *
 * @param status {@code OPTIMAL} only if the full problem's residual is within the tolerance
 * @param dual the multiplier z of Bx = y, with which the residual can be checked
 * @param residual the norm of the paper's KKT residual R(x, Bx, z), over min(1, ‖∇f(0)‖) + ‖∇f(x)‖ + ‖Bx‖
 * @param rounds the reduced problems that were solved
 * @param reducedSize the variables of the last of them
 */
@SuppressWarnings("ArrayRecordComponent")
public record Fit(
        double lambda,
        Status status,
        double objective,
        double[] x,
        double[] dual,
        double residual,
        int rounds,
        int reducedSize) {}
