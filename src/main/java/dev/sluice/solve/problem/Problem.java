package dev.sluice.solve.problem;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Points;
import java.util.Arrays;

/**
 * Minimise F(X) = offset + ½ Σ mᵢ‖xᵢ − aᵢ‖² + λ Σ w_l ‖(BX)_l‖, where (BX)_l = x_from − x_to.
 *
 * <p>Solvers work on the displacement X − A and on differences of points, never on X itself. Data far from the origin
 * then needs no centring, and a point that nothing pulls stays exactly where it is.
 *
 * @param offset the part of the full objective that a reduced problem cannot change
 */
@SuppressWarnings("ArrayRecordComponent")
public record Problem(Points points, double[] mass, Edges edges, Norm norm, double lambda, double offset) {
    public int nodeCount() {
        return points.count();
    }

    public int dimension() {
        return points.dimension();
    }

    /** c_l = λw_l, the radius of an edge's dual ball. */
    public double radius(int edge) {
        return lambda * edges.weight()[edge];
    }

    /** About the λ at which a typical edge, were it alone, would pull its ends together: a median over a sample. */
    public double typicalLambda() {
        return medianPull(true);
    }

    /** The same, were every weight 1: about half the length of a typical edge. */
    public double typicalPull() {
        return medianPull(false);
    }

    private double medianPull(boolean weighted) {
        double[] sample = new double[Math.min(255, edges.count())];
        int found = 0;
        for (int s = 0; s < sample.length; s++) {
            int edge = (int) ((long) s * edges.count() / sample.length);
            int i = edges.from()[edge];
            int j = edges.to()[edge];
            double[] apart = points.row(i);
            Vectors.add(-1, points.row(j), apart);
            sample[found] = norm.dual().value(apart, 0, apart.length)
                    / (weighted ? edges.weight()[edge] : 1)
                    / (1 / mass[i] + 1 / mass[j]);
            found += sample[found] > 0 && sample[found] < 1e200 ? 1 : 0;
        }
        Arrays.sort(sample, 0, found);
        return found == 0 ? 1 : sample[found / 2];
    }

    /** The mean radius of a sample of the edges. */
    public double typicalRadius() {
        int count = Math.min(255, edges.count());
        double sum = 0;
        for (int s = 0; s < count; s++) {
            sum += radius((int) ((long) s * edges.count() / count));
        }
        return sum / Math.max(1, count);
    }

    public double[] newNodeValues() {
        return new double[nodeCount() * dimension()];
    }

    public double[] newEdgeValues() {
        return new double[Math.multiplyExact(edges.count(), dimension())];
    }
}
