package dev.sluice.solve.sieve;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.DualityGap;
import dev.sluice.solve.problem.EdgeLoops;
import dev.sluice.solve.problem.Moments;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;

/**
 * Where a certified partition may still differ from the optimum's. F is strongly convex, so a gap G lets two groups with
 * the reduced mass μ be √(2G/μ) from where they belong, and lets the force between them be √(2Gμ) from what it should be.
 * Clusters nearer to each other than the first may truly be one. A fusion is true if its edges have more slack in their balls
 * than the second. The gap cannot hide all of these at once, so a doubt is given the part of it that its pairs
 * of points are of those that would matter.
 */
public final class Doubts {
    /** Of the pairs that share a cluster. A Rand index of 0.99 allows twice this for each kind of mistake. */
    private static final double MANY_PAIRS = 0.005;
    /** The force that a cut lacks may be missing from a few of its edges, and not from all alike. */
    private static final double UNEVEN = 4;
    /** An edge with this share of its ball free holds, whatever the gap. */
    public static final double AMPLE_ROOM = 0.1;

    /** Joining two clusters this near, in μ·distance² over the gap, costs next to none of it. */
    private static final double COINCIDENT = 0.001;

    private final double gap;
    private final double manyPairs;

    /** The masses are those of all the clusters. */
    public Doubts(double gap, DoubleStream masses) {
        this.gap = gap;
        manyPairs = MANY_PAIRS * pairs(masses);
    }

    static Doubts of(Problem problem, Solution solution) {
        return new Doubts(solution.gap(), Arrays.stream(masses(problem, solution.clusters())));
    }

    /** The pairs that two clusters would add if they were one, as a share of those that matter; 0 if their part of the gap cannot hide that. */
    public double ofBorder(double oneMass, double otherMass, double squaredDistance) {
        double share = oneMass * otherMass / manyPairs;
        return reducedMass(oneMass, otherMass) * squaredDistance <= 2 * gap * Math.min(1, share) ? share : 0;
    }

    /** Whether clusters that have an edge between them may be one, often enough to matter. */
    boolean manyMayBeOne(Problem problem, Solution solution) {
        double[] mass = masses(problem, solution.clusters());
        int[] labels = solution.clusters().labels();
        Set<Long> counted = new HashSet<>();
        double total = 0;
        for (int edge = 0; edge < problem.edges().count() && total <= 1; edge++) {
            int one = labels[problem.edges().from()[edge]];
            int other = labels[problem.edges().to()[edge]];
            double share = one == other
                    ? 0
                    : ofBorder(mass[one], mass[other], solution.centroids().squaredDistance(one, other));
            total += share > 0 && counted.add((long) Math.min(one, other) * mass.length + Math.max(one, other))
                    ? share
                    : 0;
        }
        return total > 1;
    }

    /**
     * The solution with the clusters joined that are far nearer than the gap can tell, if that hardly widens it. Where
     * the dual is not unique, their edges can be full although they are fused, and no further solving shows it.
     */
    Solution withCoincidentJoined(Problem problem, Solution solution, Dual dual) {
        double[] mass = masses(problem, solution.clusters());
        int[] labels = solution.clusters().labels();
        Points centroids = solution.centroids();
        DisjointSets sets = new DisjointSets(mass.length);
        for (int edge : problem.edges().cut(solution.clusters(), Parallel.SERIAL)) {
            int one = labels[problem.edges().from()[edge]];
            int other = labels[problem.edges().to()[edge]];
            if (reducedMass(mass[one], mass[other]) * centroids.squaredDistance(one, other) <= COINCIDENT * gap) {
                sets.union(one, other);
            }
        }
        Partition groups = sets.toPartition();
        Partition joined = solution.clusters().merge(groups);
        double[] total = masses(problem, joined);
        int d = problem.dimension();
        Points means = Points.zeros(groups.count(), d);
        for (int cluster = 0; cluster < mass.length; cluster++) {
            int group = groups.labels()[cluster];
            for (int k = 0; k < d; k++) {
                means.values()[group * d + k] +=
                        mass[cluster] / total[group] * centroids.values()[cluster * d + k];
            }
        }
        int[] cut = problem.edges().cut(joined, Parallel.SERIAL);
        Solution coarser = DualityGap.certify(problem, joined, means, cut, dual, Parallel.SERIAL);
        return coarser.gap() <= 2 * gap ? coarser : solution;
    }

    /** The groups cut into the pieces that they may be; empty if that would part too few pairs to matter. */
    public Optional<Partition> loosePieces(Problem problem, Partition groups, Dual dual, Parallel parallel) {
        Moments data = Moments.of(problem, groups, parallel);
        double[] unbalanced = Moments.of(problem, groups, dual.flow(), parallel).scatter();
        // The force that holds a group together is about √(2μ · scatter), of which its part of the gap can hide this
        // share.
        double[] slack = new double[groups.count()];
        Arrays.setAll(
                slack,
                group -> data.scatter()[group] > 0
                        ? Math.min(AMPLE_ROOM, UNEVEN * Math.sqrt(unbalanced[group] / data.scatter()[group]))
                        : 0);
        DisjointSets sets = new DisjointSets(problem.nodeCount());
        EdgeLoops loops = EdgeLoops.of(problem);
        groups.forRanges(parallel, Parallel.grain(problem.dimension()), (start, end) -> {
            for (int group = start; group < end; group++) {
                loops.joinWithSlack(problem, groups, group, dual.z(), slack[group], sets);
            }
        });
        double kept = pairs(Arrays.stream(data.mass())) - manyPairs;
        for (Partition pieces = sets.toPartition();
                pairs(Arrays.stream(masses(problem, pieces))) < kept;
                pieces = sets.toPartition()) {
            if (!joinAcrossBorders(problem, groups, pieces, dual, slack, sets)) {
                return Optional.of(pieces);
            }
        }
        return Optional.empty();
    }

    /** Full edges that pull in different directions leave their border slack all the same. Returns whether any did. */
    private static boolean joinAcrossBorders(
            Problem problem, Partition groups, Partition pieces, Dual dual, double[] slack, DisjointSets sets) {
        Edges edges = problem.edges();
        int[] inside = Arrays.stream(edges.cut(pieces, Parallel.SERIAL))
                .filter(edge -> groups.labels()[edges.from()[edge]] == groups.labels()[edges.to()[edge]])
                .toArray();
        Contraction contraction = new Contraction(problem, pieces, inside, dual, Parallel.SERIAL);
        Problem coarse = contraction.problem();
        double[] sums = contraction.startingMultiplier();
        boolean joined = false;
        for (int border = 0; border < coarse.edges().count(); border++) {
            int one = pieces.members()[pieces.start(coarse.edges().from()[border])];
            int other = pieces.members()[pieces.start(coarse.edges().to()[border])];
            double force = problem.norm().dual().value(sums, border * problem.dimension(), problem.dimension());
            joined |= force < (1 - slack[groups.labels()[one]]) * coarse.radius(border) && sets.union(one, other);
        }
        return joined;
    }

    private static double reducedMass(double one, double other) {
        return one * other / (one + other);
    }

    private static double pairs(DoubleStream masses) {
        return masses.map(mass -> mass * mass).sum() / 2;
    }

    private static double[] masses(Problem problem, Partition groups) {
        double[] mass = new double[groups.count()];
        for (int node = 0; node < problem.nodeCount(); node++) {
            mass[groups.labels()[node]] += problem.mass()[node];
        }
        return mass;
    }
}
