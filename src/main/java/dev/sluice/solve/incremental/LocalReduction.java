package dev.sluice.solve.incremental;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Points;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;
import dev.sluice.solve.sieve.Method;
import dev.sluice.solve.sieve.ReducedSolve;
import dev.sluice.solve.sieve.Round;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The reduced problem on the clusters around a change. The borders to all others keep their z_l. */
final class LocalReduction {
    /** The clusters around the changed ones take part up to this many, or so many times their number. */
    private static final int LEAST_CLUSTERS = 80;

    private static final int HALO = 6;

    private final LiveSolution live;
    private final List<Cluster> active = new ArrayList<>();
    private final Map<Cluster, Integer> index = new HashMap<>();
    private final List<Border> inner = new ArrayList<>();

    /** A border, and the sum that its z_l should have. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Aim(Border border, double[] pull, boolean fused) {}

    LocalReduction(LiveSolution live, Collection<Cluster> changed) {
        this.live = live;
        changed.forEach(this::activate);
        int most = Math.max(LEAST_CLUSTERS, HALO * active.size());
        for (int next = 0; next < active.size() && active.size() < most; next++) {
            Cluster cluster = active.get(next);
            cluster.borders.values().forEach(border -> activate(border.across(cluster)));
        }
    }

    /** Moves the centroids. Borders follow only until the misfit is within the given one. */
    Round solve(Method method, double allowedMisfit, Budget budget) {
        Points means = pulledMeans();
        Edges.Merged merged = Edges.merge(
                active.size(),
                inner.stream().mapToInt(border -> node(border.first)).toArray(),
                inner.stream().mapToInt(border -> node(border.second)).toArray(),
                inner.stream().mapToDouble(border -> border.weight).toArray());
        double spread = live.clusters.stream().mapToDouble(Cluster::spread).sum();
        Problem reduced = new Problem(
                means,
                active.stream().mapToDouble(cluster -> cluster.mass).toArray(),
                merged.edges(),
                live.norm,
                live.lambda,
                spread);
        double[] start = reduced.newEdgeValues();
        int d = live.d;
        for (int at = 0; at < inner.size(); at++) {
            for (int k = 0; k < d; k++) {
                start[merged.edgeOfPair()[at] * d + k] = sign(inner.get(at)) * inner.get(at).pull[k];
            }
        }
        Dual multiplier = Dual.projected(reduced, start, budget.parallel());
        Solution found = ReducedSolve.of(reduced, multiplier, method, budget);
        int[] labels = found.clusters().labels();
        active.forEach(cluster -> live.setCentroid(cluster, found.centroids(), labels[node(cluster)]));
        List<Aim> aims = new ArrayList<>();
        for (int at = 0; at < inner.size(); at++) {
            Border border = inner.get(at);
            double[] pull =
                    Arrays.copyOfRange(multiplier.z(), merged.edgeOfPair()[at] * d, merged.edgeOfPair()[at] * d + d);
            Vectors.scale(sign(border), pull);
            aims.add(new Aim(border, pull, labels[node(border.first)] == labels[node(border.second)]));
        }
        align(aims, allowedMisfit);
        return new Round(active.size(), inner.size(), live.borders.fusedEdges(), 0);
    }

    private void activate(Cluster cluster) {
        if (!index.containsKey(cluster)) {
            for (Cluster part : cluster.fusedWith()) {
                index.put(part, active.size());
                active.add(part);
            }
        }
    }

    private int node(Cluster cluster) {
        return Objects.requireNonNull(index.get(cluster));
    }

    /** A reduced edge points from its higher node. */
    private double sign(Border border) {
        return node(border.first) > node(border.second) ? 1 : -1;
    }

    /** Each cluster's mean, moved by the pull of the clusters that take no part. Collects the other borders. */
    private Points pulledMeans() {
        Points means = Points.zeros(active.size(), live.d);
        for (Cluster cluster : active) {
            double[] mean = new double[live.d];
            Arrays.setAll(mean, cluster::mean);
            for (Border border : cluster.borders.values()) {
                boolean first = border.first.id == cluster.id;
                if (!index.containsKey(border.across(cluster))) {
                    Vectors.add((first ? -1 : 1) / cluster.mass, border.pull, mean);
                } else if (first) {
                    inner.add(border);
                }
            }
            System.arraycopy(mean, 0, means.values(), node(cluster) * live.d, live.d);
        }
        return means;
    }

    /** Each border that follows upsets the balance of two clusters, so the worst go first and the rest wait. */
    private void align(List<Aim> aims, double allowedMisfit) {
        double[] misfit = aims.stream().mapToDouble(this::misfit).toArray();
        Largest.until(misfit, misfit, Arrays.stream(misfit).sum() - allowedMisfit)
                .forEach(at -> spread(aims.get(at)));
    }

    private double misfit(Aim aim) {
        live.borders.refresh(aim.border);
        double[] change = aim.pull.clone();
        Vectors.add(-1, aim.border.pull, change);
        return aim.border.slack
                + Vectors.dot(change, change) * (1 / aim.border.first.mass + 1 / aim.border.second.mass) / 2;
    }

    /**
     * Shares the sum among the edges by their weights. Those of a fused border keep what they have and share the change,
     * and then come as much nearer to even shares as their balls demand.
     */
    private void spread(Aim aim) {
        Border border = aim.border;
        double evenness = aim.fused ? evenness(aim) : 1;
        double[] row = new double[live.d];
        for (int at = 0; at < border.edges.size(); at++) {
            int edge = border.edges.get(at);
            blend(aim, edge, evenness, row);
            double unused = live.rows.project(live.norm, row, 0, live.radius(edge));
            live.set(edge, row);
        }
    }

    /** The least that keeps every edge within its ball. */
    private double evenness(Aim aim) {
        double evenness = 0;
        double[] row = new double[live.d];
        for (int at = 0; at < aim.border.edges.size(); at++) {
            int edge = aim.border.edges.get(at);
            blend(aim, edge, 0, row);
            double length = live.norm.dual().value(row, 0, live.d);
            if (length > live.radius(edge)) {
                blend(aim, edge, 1, row);
                double over = length - live.radius(edge);
                evenness = Math.max(
                        evenness,
                        over / Math.max(over, length - live.norm.dual().value(row, 0, live.d)));
            }
        }
        return evenness;
    }

    /** Puts the edge's share of the aim into the row, and so much less than all of what it has beyond its share now. */
    private void blend(Aim aim, int edge, double evenness, double[] row) {
        Border border = aim.border;
        double share =
                border.weight > 0 ? live.borders.direction(edge, border) * live.edges.weight(edge) / border.weight : 0;
        live.rows.combine(share, aim.pull, 0, 0, row, 0);
        if (evenness < 1) {
            live.rows.combine(1 - evenness, live.z, edge * live.d, 1, row, 0);
            live.rows.combine((evenness - 1) * share, border.pull, 0, 1, row, 0);
        }
    }
}
