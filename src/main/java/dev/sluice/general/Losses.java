package dev.sluice.general;

import dev.sluice.core.compute.Vectors;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoublePredicate;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.CommonOps_DSCC;

/** The supplied losses. */
final class Losses {
    private Losses() {}

    static final class Squares implements Loss {
        private final double[] targets;
        private final DMatrixSparseCSC identity;

        Squares(double[] targets) {
            this.targets = checked(targets, Double::isFinite, "finite");
            identity = CommonOps_DSCC.identity(targets.length);
        }

        @Override
        public double value(double[] predictions) {
            double[] errors = gradient(predictions);
            return Vectors.dot(errors, errors) / 2;
        }

        @Override
        public double[] gradient(double[] predictions) {
            return each(predictions, targets, (prediction, target) -> prediction - target);
        }

        @Override
        public DMatrixSparseCSC hessian(double[] predictions) {
            return identity;
        }
    }

    static final class Logistic implements Loss {
        private final double[] labels;

        Logistic(double[] labels) {
            this.labels = checked(labels, label -> Math.abs(label) == 1, "1 or -1");
        }

        @Override
        public double value(double[] predictions) {
            return Arrays.stream(each(
                            predictions,
                            labels,
                            (prediction, label) ->
                                    Math.max(0, -label * prediction) + Math.log1p(Math.exp(-Math.abs(prediction)))))
                    .sum();
        }

        @Override
        public double[] gradient(double[] predictions) {
            return each(predictions, labels, (prediction, label) -> -label / (1 + Math.exp(label * prediction)));
        }

        @Override
        public DMatrixSparseCSC hessian(double[] predictions) {
            return CommonOps_DSCC.diag(
                    each(predictions, labels, (prediction, label) -> 1 / (2 + 2 * Math.cosh(prediction))));
        }
    }

    private static double[] checked(double[] targets, DoublePredicate fits, String wanted) {
        for (int row = 0; row < targets.length; row++) {
            if (!fits.test(targets[row])) {
                throw new IllegalArgumentException(
                        "target " + (row + 1) + " must be " + wanted + ", but is " + targets[row]);
            }
        }
        return targets.clone();
    }

    private static double[] each(double[] predictions, double[] targets, DoubleBinaryOperator term) {
        if (predictions.length != targets.length) {
            throw new IllegalArgumentException(
                    "the design has " + predictions.length + " rows, but there are " + targets.length + " targets");
        }
        double[] terms = new double[targets.length];
        Arrays.setAll(terms, row -> term.applyAsDouble(predictions[row], targets[row]));
        return terms;
    }
}
