package dev.sluice.general;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Edge;
import dev.sluice.cluster.Options;
import dev.sluice.cluster.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SievingTest {
    /** Each edge is there as two parts, which depend on each other, and some blocks are empty. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void onAnIncidenceMatrixEverySieveAgreesWithTheClusterer(int seed) {
        Random random = new Random(seed);
        int d = 1 + seed % 3;
        double[][] points = IntStream.range(0, 30)
                .mapToObj(row -> random.doubles(d).map(value -> value + row % 3).toArray())
                .toArray(double[][]::new);
        Clusterer clusterer =
                Clusterer.of(points, Options.defaults().withNeighbors(4).withTolerance(1e-9));
        List<Edge> edges = clusterer.edges();
        DMatrixSparseCSC map = new DMatrixSparseCSC(3 * edges.size() * d, points.length * d);
        for (int at = 0; at < edges.size(); at++) {
            double share = random.nextInt(3) / 2.0;
            for (int row = 0; row < 2 * d; row++) {
                double weight = edges.get(at).weight() * (row < d ? share : 1 - share);
                map.set(3 * at * d + row, edges.get(at).from() * d + row % d, weight);
                map.set(3 * at * d + row, edges.get(at).to() * d + row % d, -weight);
            }
        }
        Model model = new Model(
                CommonOps_DSCC.identity(map.numCols),
                Loss.squares(
                        Arrays.stream(points).flatMapToDouble(Arrays::stream).toArray()),
                0,
                map,
                d);

        for (Options.Sieve sieve : Options.Sieve.values()) {
            assertThat(Sieving.path(model, sieve, 1e-8, new double[] {0.02, 5, 0.3}))
                    .extracting(Fit::lambda, fit -> {
                        assertThat(fit.objective())
                                .isCloseTo(clusterer.solve(fit.lambda()).objective(), withinPercentage(1e-4));
                        return fit.status();
                    })
                    .containsExactly(
                            tuple(0.02, Status.OPTIMAL), tuple(5.0, Status.OPTIMAL), tuple(0.3, Status.OPTIMAL));
        }
    }

    /** With B the identity, the optimum of Σ exp(x) − 3x + λ|x| has exp(x) = 3 − λ, or is 0. */
    @Test
    void aLossOfOnesOwnServesAndAToleranceBeyondRoundingIsNotCalledOptimal() {
        Loss poisson = new Loss() {
            @Override
            public double value(double[] x) {
                return Arrays.stream(x)
                        .map(value -> Math.exp(value) - 3 * value)
                        .sum();
            }

            @Override
            public double[] gradient(double[] x) {
                return Arrays.stream(x).map(value -> Math.exp(value) - 3).toArray();
            }

            @Override
            public DMatrixSparseCSC hessian(double[] x) {
                return CommonOps_DSCC.diag(Arrays.stream(x).map(Math::exp).toArray());
            }
        };
        Model model = Model.of(poisson, CommonOps_DSCC.identity(2));

        List<Fit> fits = Sieving.path(model, 0, 1, 5);

        assertThat(fits)
                .allSatisfy(fit -> assertThat(Math.exp(fit.x()[0]))
                        .isCloseTo(Math.max(1, 3 - fit.lambda()), withinPercentage(1e-5)));
        assertThat(fits.get(2).reducedSize()).isZero();
        assertThat(Sieving.path(
                        model,
                        Options.Sieve.EAS,
                        1e-30,
                        IntStream.range(1, 9).mapToDouble(at -> at / 7.0).toArray()))
                .allMatch(fit -> (fit.status() == Status.OPTIMAL) == (fit.residual() <= 1e-30));
        assertThatThrownBy(() -> Loss.logistic(new double[] {1, 0})).hasMessageContaining("target 2");
    }
}
