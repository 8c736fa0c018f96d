package dev.sluice.solve.linear;

import static dev.sluice.testing.Close.assertClose;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MultigridTest {
    @ParameterizedTest
    @ValueSource(ints = {2, 30, 200})
    void aFewStepsSolveAGridOfAnyWidthWithUnevenConductances(int side) {
        int size = side * side;
        int[] first = new int[size + 1];
        int[] neighbor = new int[4 * size];
        double[] conductance = new double[4 * size];
        for (int node = 0, at = 0; node < size; first[++node] = at) {
            for (int other : new int[] {
                node - side, node % side > 0 ? node - 1 : -1, (node + 1) % side > 0 ? node + 1 : -1, node + side
            }) {
                if (other >= 0 && other < size) {
                    neighbor[at] = other;
                    conductance[at++] = Math.pow(
                            100,
                            new SplittableRandom((long) Math.min(node, other) * size + Math.max(node, other))
                                    .nextDouble());
                }
            }
        }
        Laplacian laplacian = new Laplacian(size, first, neighbor, conductance);
        double[] b = IntStream.range(0, 2 * size)
                .mapToDouble(at -> (at % 2 == 0 ? at < size : at / 2 % side < side / 2) ? 1 : -1)
                .toArray();
        double[] x = new Multigrid(laplacian).solve(b, 30);
        double[] image = IntStream.range(0, 2 * size)
                .mapToDouble(at -> IntStream.range(first[at / 2], first[at / 2 + 1])
                        .mapToDouble(entry -> conductance[entry] * (x[at] - x[2 * neighbor[entry] + at % 2]))
                        .sum())
                .toArray();
        assertClose(image, b, 1e-3);
    }
}
