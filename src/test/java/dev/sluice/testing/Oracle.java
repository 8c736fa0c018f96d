package dev.sluice.testing;

import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Edge;
import dev.sluice.cluster.Options;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The problem, written the slow and obvious way, with nothing from the product's graph or solver. */
public final class Oracle {
    private Oracle() {}

    public static double squared(double[] a, double[] b) {
        double sum = 0;
        for (int k = 0; k < a.length; k++) {
            sum += (a[k] - b[k]) * (a[k] - b[k]);
        }
        return sum;
    }

    /** The paper's graph, for points that are all different. */
    public static List<Edge> edges(double[][] points, int neighbors, double phi) {
        Set<Edge> edges = new HashSet<>();
        int k = Math.min(neighbors, points.length - 1);
        for (int i = 0; i < points.length && k > 0; i++) {
            double[] distance = new double[points.length];
            Comparator<Integer> nearer = Comparator.<Integer>comparingDouble(j -> distance[j])
                    .thenComparing(j -> points[j], Arrays::compare);
            TreeSet<Integer> nearest = new TreeSet<>(nearer);
            double bound = Double.POSITIVE_INFINITY;
            for (int j = 0; j < points.length; j++) {
                distance[j] = squared(points[i], points[j]);
                if (j != i && distance[j] <= bound && nearest.add(j) && nearest.size() > k) {
                    nearest.pollLast();
                    bound = distance[nearest.last()];
                }
            }
            for (int j : nearest) {
                edges.add(new Edge(Math.min(i, j), Math.max(i, j), Math.exp(-phi * distance[j])));
            }
        }
        return List.copyOf(edges);
    }

    public static double norm(Options.Norm norm, double[] v) {
        return switch (norm) {
            case L1 -> Arrays.stream(v).map(Math::abs).sum();
            case L2 -> Math.sqrt(squared(v, new double[v.length]));
            case LINF -> Arrays.stream(v).map(Math::abs).max().orElseThrow();
        };
    }

    public static double objective(
            double[][] points, List<Edge> edges, Options.Norm norm, double lambda, int[] labels, double[][] centroids) {
        double sum = 0;
        for (int i = 0; i < points.length; i++) {
            sum += squared(points[i], centroids[labels[i]]) / 2;
        }
        for (Edge edge : edges) {
            if (labels[edge.from()] != labels[edge.to()]) {
                double[] apart = centroids[labels[edge.from()]].clone();
                Arrays.setAll(apart, k -> apart[k] - centroids[labels[edge.to()]][k]);
                sum += lambda * edge.weight() * norm(norm, apart);
            }
        }
        return sum;
    }

    public static double objective(double[][] points, List<Edge> edges, Clustering result) {
        return objective(points, edges, result.options().norm(), result.lambda(), result.labels(), result.centroids());
    }
}
