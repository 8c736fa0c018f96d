package dev.sluice.cli.report;

import java.util.Arrays;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.QRDecomposition;

/** The plane that points are drawn in: their own for two dimensions or one, and otherwise two principal components. */
final class Projection {
    private static final int MOST_SAMPLES = 4000;
    private static final int ITERATIONS = 40;

    private final double[] origin;
    private final DMatrixRMaj axes;

    Projection(double[][] points) {
        int d = points[0].length;
        origin = new double[d];
        if (d <= 2) {
            axes = CommonOps_DDRM.identity(d, 2);
            return;
        }
        Arrays.setAll(
                origin,
                k -> Arrays.stream(points)
                        .mapToDouble(point -> point[k])
                        .average()
                        .orElseThrow());
        Random random = new Random(0);
        DMatrixRMaj sample = new DMatrixRMaj(Math.min(points.length, MOST_SAMPLES), d);
        for (int row = 0; row < sample.numRows; row++) {
            double[] point = points[points.length > MOST_SAMPLES ? random.nextInt(points.length) : row];
            for (int k = 0; k < d; k++) {
                sample.set(row, k, point[k] - origin[k]);
            }
        }
        CommonOps_DDRM.divide(sample, Math.max(Double.MIN_NORMAL, CommonOps_DDRM.elementMaxAbs(sample)));
        // Orthogonal iteration: only two of up to thousands of eigenvectors are needed.
        DMatrixRMaj found = RandomMatrices_DDRM.orthogonal(d, 2, random);
        QRDecomposition<DMatrixRMaj> qr = DecompositionFactory_DDRM.qr(d, 2);
        for (int iteration = 0; iteration < ITERATIONS; iteration++) {
            if (!qr.decompose(CommonOps_DDRM.multTransA(sample, CommonOps_DDRM.mult(sample, found, null), null))) {
                break;
            }
            found = qr.getQ(null, true);
        }
        axes = found;
    }

    boolean isPrincipal() {
        return origin.length > 2;
    }

    double[] of(double[] point) {
        double[] xy = new double[2];
        for (int k = 0; k < point.length; k++) {
            xy[0] += (point[k] - origin[k]) * axes.get(k, 0);
            xy[1] += (point[k] - origin[k]) * axes.get(k, 1);
        }
        return xy;
    }
}
