package dev.sluice.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.bench.RandIndex;
import dev.sluice.testing.Oracle;
import dev.sluice.testing.Samples;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Against the optimal values in ../shared/reference. */
@Tag("slow")
class ReferenceTest {
    private static final Options PAPER = Options.defaults().withPhi(0.5);

    @ParameterizedTest
    @ValueSource(strings = {"wine-178", "moons-200", "mnist-1000", "moons-2000", "mnist-10000", "moons-20000"})
    void everyObjectiveIsWithinItsToleranceAscendingDescendingAndCold(String name) throws IOException {
        double[][] points = Samples.sharedNumbers("data/" + name + ".csv", 0);
        double[][] reference = Samples.sharedNumbers("reference/" + name + ".csv", 1);
        List<Edge> edges = Oracle.edges(points, 10, 0.5);
        int stride = Boolean.getBoolean("exhaustive") ? 1 : Math.min(15, 1 + points.length / 500);
        for (double tolerance : new double[] {1e-6, 1e-9}) {
            Options options = PAPER.withTolerance(tolerance);
            Clusterer ascending = Clusterer.of(points, options);
            Clusterer descending = Clusterer.of(points, options);
            for (int i = 0; i < reference.length; i++) {
                check(points, edges, ascending, reference[i]);
                if (i % stride == 0) {
                    check(points, edges, descending, reference[reference.length - 1 - i]);
                    check(points, edges, Clusterer.of(points, options), reference[i]);
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Options.Solver.class)
    void theOtherNormsAgreeWithAConicSolver(Options.Solver solver) throws IOException {
        List<String[]> rows = Samples.sharedCells("reference/other-norms.csv");
        for (String[] row : rows.subList(1, rows.size())) {
            double[][] points = Samples.sharedNumbers("data/" + row[0] + ".csv", 0);
            for (Options.Sieve sieve : Options.Sieve.values()) {
                Options options = PAPER.withNorm(row[1].equals("1") ? Options.Norm.L1 : Options.Norm.LINF)
                        .withSolver(solver)
                        .withSieve(sieve);
                Clustering result = Clusterer.of(points, options).solve(Double.parseDouble(row[2]));
                assertThat(result.status()).isEqualTo(Status.OPTIMAL);
                assertThat(Oracle.objective(points, Oracle.edges(points, 10, 0.5), result))
                        .isCloseTo(Double.parseDouble(row[3]), withinPercentage(2.2e-4));
            }
        }
    }

    @Test
    void twoClustersAreTheTwoMoons() throws IOException {
        int[] truth = Arrays.stream(Samples.sharedNumbers("data/moons-2000.labels", 0))
                .mapToInt(row -> (int) row[0])
                .toArray();
        Clustering result = Clusterer.of(Samples.sharedNumbers("data/moons-2000.csv", 0), Options.defaults())
                .solve(Goal.clusters(2))
                .next();
        assertThat(RandIndex.adjusted(truth, result.labels())).isGreaterThanOrEqualTo(0.99);
    }

    private static void check(double[][] points, List<Edge> edges, Clusterer clusterer, double[] row) {
        Clustering result = clusterer.solve(row[0]);
        double tolerance = result.options().tolerance();
        assertThat(result.status()).as("lambda %s at %s", row[0], tolerance).isEqualTo(Status.OPTIMAL);
        assertThat(Oracle.objective(points, edges, result))
                .isBetween(row[1] * (1 - 1e-12), row[2] * (1 + tolerance) / (1 - tolerance));
        assertThat(result.dualObjective()).isLessThanOrEqualTo(row[2] * (1 + 1e-12));
    }
}
