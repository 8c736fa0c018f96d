package dev.sluice.general;

import org.ejml.data.DMatrixSparseCSC;

/** A smooth convex function of the predictions Ax. No method may change its argument. */
public interface Loss {
    double value(double[] predictions);

    double[] gradient(double[] predictions);

    /** Symmetric, and never changed afterwards. One that is constant should be the same object each time, which saves work. */
    DMatrixSparseCSC hessian(double[] predictions);

    /** ½‖Ax − y‖². */
    static Loss squares(double[] targets) {
        return new Losses.Squares(targets);
    }

    /** Σ log(1 + exp(−yᵢ(Ax)ᵢ)), for labels of 1 and −1. */
    static Loss logistic(double[] labels) {
        return new Losses.Logistic(labels);
    }
}
