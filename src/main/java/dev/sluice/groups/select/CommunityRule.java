package dev.sluice.groups.select;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.Partition;
import dev.sluice.neighbors.embedding.WideGraph;
import dev.sluice.neighbors.exact.Affinity;
import dev.sluice.solve.dual.Budget;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rule for wide data, where groups are communities of the neighbour graph. Their <em>coverage</em> is the share of the
 * edges' affinity that stays within them. Without a count, the best answer has the most groups that keep to
 * themselves: log(1 / Σp²) · coverage⁷, where p is a group's share. Given one, it is both modular and compact. Copies of a
 * point count once.
 */
public final class CommunityRule implements Rule {
    /** From 5 to 10 the choice on real embeddings hardly changes. */
    private static final int STRICTNESS = 7;
    /** Groups are real if they reach either of these. Pieces of a Gaussian stay below 0.55 and 2.8. */
    private static final double REAL_MODULARITY = 0.6;

    private static final double REAL_GAP = 3;
    /** Among so few points, chance alone doubles a gap. */
    private static final double FEW_POINTS = 30;
    /** Given a count, broad groups may have to grow from small cores. */
    private static final double LEAST_HELD_OF_COUNT = 0.25;

    /** What the edges within a subject that is in pieces are multiplied by. It need only be ample. */
    private static final double JOINING = 1000;

    private final WideGraph wide;
    private final Edges strong;
    private final int[] component;
    private final BitSet far = new BitSet();
    private final float[][] directions;
    private final int count;
    private final int leastGroup;
    private @Nullable Units byNode;
    private @Nullable Units scouted;
    private float @Nullable [][] components;

    /** A count of 0 is any. A least size of 1 leaves that to the data. */
    public CommunityRule(WideGraph wide, int count, int leastSize, Parallel parallel) {
        this.wide = wide;
        this.count = count;
        Graph graph = wide.neighbors().graph();
        Edges edges = graph.edges();
        leastGroup = leastSize > 1
                ? leastSize
                : Math.min(LEAST_GROUP, wide.neighbors().links.lists().k());
        IntStream.range(0, edges.nodeCount()).filter(wide::isFar).forEach(far::set);
        Edges firm = edges.withWeights(edge -> Affinity.strong(
                edges.weight()[edge] / graph.mass()[edges.from()[edge]] / graph.mass()[edges.to()[edge]]));
        Partition parts = firm.components(Double.MIN_NORMAL);
        component = Arrays.stream(parts.labels())
                .map(part -> parts.size(part) < leastGroup ? -1 : part)
                .toArray();
        strong = firm.only(edge -> firm.weight()[edge] > 0 && component[firm.from()[edge]] >= 0);
        directions = count == 0 ? new float[0][] : wide.directions(parallel);
    }

    @Override
    public List<Candidate> rank(List<Level> levels, Budget budget) {
        Parallel parallel = budget.parallel();
        Units units = levels.size() == 1 ? byNode(parallel) : scouted(levels, parallel);
        Candidate[] offers = new Candidate[levels.size()];
        parallel.forEach(offers.length, at -> {
            if (at == 0 || !budget.outOfTime()) {
                offers[at] = offer(
                        levels.get(levels.size() - 1 - at), units, offers.length == 1 ? parallel : Parallel.SERIAL);
            }
        });
        return Candidate.inOrder(Arrays.stream(offers).filter(Objects::nonNull).toList());
    }

    @Override
    public Optional<Pull> splitting(Candidate candidate, List<Level> levels, Parallel parallel) {
        if (count > 0 || !candidate.isSound()) {
            return Optional.empty();
        }
        Units units = scouted(levels, parallel);
        Level level = candidate.level();
        int[] groups = attach(
                units, units.clustersIn(level.clusters()), level.clusters().count(), candidate.cores(), parallel);
        int[] groupOfNode =
                Arrays.stream(units.sets.labels()).map(unit -> groups[unit]).toArray();
        int chosen = levels.indexOf(level);
        int[] levelOfGroup =
                Outsized.levels(units, groups, candidate.count(), levels.subList(0, chosen), leastGroup, parallel);
        if (Arrays.stream(levelOfGroup).allMatch(own -> own == chosen)) {
            return Optional.empty();
        }
        IntUnaryOperator levelOf = node -> groupOfNode[node] < 0 ? chosen : levelOfGroup[groupOfNode[node]];
        // A cluster is known by its first node, in whichever level.
        int[] firsts = new int[groupOfNode.length];
        Arrays.setAll(firsts, node -> {
            Partition clusters = levels.get(levelOf.applyAsInt(node)).clusters();
            return clusters.members()[clusters.start(clusters.labels()[node])];
        });
        double[] shares = new double[firsts.length];
        Arrays.setAll(shares, node -> levels.get(levelOf.applyAsInt(node)).lambda() / level.lambda());
        return Optional.of(new Pull(
                (one, other) -> Math.min(shares[one], shares[other]), Partition.ofKeys(firsts, firsts.length)));
    }

    /** Whether the groups are worth as much as three equal ones with no edge between them. */
    public boolean isClear(Candidate candidate, Parallel parallel) {
        return merit(byNode(parallel), attach(candidate, parallel).groupOfNode(), candidate.count()) >= Math.log(3);
    }

    @Override
    public Optional<Pull> joining(Candidate candidate, Parallel parallel) {
        if (count > 0 || !candidate.isSound()) {
            return Optional.empty();
        }
        int[] groupOfNode = attach(candidate, parallel).groupOfNode();
        List<int[]> subjects = Pieces.among(wide.points(), groupOfNode, candidate.count(), parallel);
        int[] subjectOfGroup = new int[candidate.count()];
        Arrays.fill(subjectOfGroup, -1);
        subjects.forEach(pieces -> Arrays.stream(pieces).forEach(group -> subjectOfGroup[group] = pieces[0]));
        return subjects.isEmpty()
                ? Optional.empty()
                : Optional.of(new Pull(
                        (one, other) -> {
                            int subject = groupOfNode[one] < 0 ? -1 : subjectOfGroup[groupOfNode[one]];
                            return subject >= 0
                                            && groupOfNode[other] >= 0
                                            && subject == subjectOfGroup[groupOfNode[other]]
                                    ? JOINING
                                    : 1;
                        },
                        candidate.level().clusters()));
    }

    @Override
    public Grouping attach(Candidate candidate, Parallel parallel) {
        Partition clusters = candidate.level().clusters();
        return new Grouping(
                candidate.cores(),
                attach(byNode(parallel), clusters.labels(), clusters.count(), candidate.cores(), parallel));
    }

    @Override
    public double merit(int[] groupOfNode, int groups, Parallel parallel) {
        Units units = byNode(parallel);
        int[] all = units.vote(groupOfNode.clone(), groups);
        return count > 0
                ? meritOfCount(units, all, groups)
                : isReal(units, all, groups, parallel) ? merit(units, all, groups) : 0;
    }

    @Override
    public int leastGroup() {
        return leastGroup;
    }

    private Units scouted(List<Level> levels, Parallel parallel) {
        if (scouted == null || !scouted.sets.equals(levels.get(0).clusters())) {
            scouted = new Units(levels.get(0).clusters(), strong, component, far, directions, parallel);
        }
        return scouted;
    }

    private Units byNode(Parallel parallel) {
        if (byNode == null) {
            byNode = new Units(Partition.singletons(component.length), strong, component, far, directions, parallel);
        }
        return byNode;
    }

    private Candidate offer(Level level, Units units, Parallel parallel) {
        int[] clusterOfUnit = units.clustersIn(level.clusters());
        int[] sizes = count > 0
                ? units.sizes(clusterOfUnit, level.clusters().count())
                : units.coreSizes(clusterOfUnit, level.clusters().count());
        double total = Math.max(1, units.total);
        int[] bySize = Partition.largestFirst(sizes);
        int large =
                (int) Arrays.stream(sizes).filter(size -> size >= leastGroup).count();
        int[] cores = Arrays.copyOf(bySize, count > 0 ? Math.min(count, bySize.length) : Math.max(1, large));
        double held = Arrays.stream(cores).map(core -> sizes[core]).sum() / total;
        if (cores.length < count) {
            return new Candidate(level, cores, held, Candidate.SHORT_OF_COUNT, cores.length, false);
        }
        if (count > 0) {
            int[] groups = attach(units, clusterOfUnit, sizes.length, cores, parallel);
            double merit = meritOfCount(units, groups, count);
            return new Candidate(
                    level,
                    cores,
                    held,
                    held >= LEAST_HELD_OF_COUNT ? Candidate.SOUND : Candidate.FALLBACK,
                    count == 1 ? held : merit,
                    false);
        }
        if (large > 1 && held >= LEAST_HELD) {
            int[] groups = attach(units, clusterOfUnit, sizes.length, cores, parallel);
            if (isReal(units, groups, large, parallel)) {
                return new Candidate(level, cores, held, Candidate.SOUND, merit(units, groups, large), true);
            }
        }
        return new Candidate(level, Arrays.copyOf(cores, 1), sizes[cores[0]] / total, Candidate.FALLBACK, 0, false);
    }

    private int[] attach(Units units, int[] clusterOfUnit, int clusters, int[] cores, Parallel parallel) {
        int[] groups = Units.inCores(clusterOfUnit, clusters, cores);
        return count > 0 ? units.nearestMeans(groups, cores.length, parallel) : units.vote(groups, cores.length);
    }

    private boolean isReal(Units units, int[] groups, int groupCount, Parallel parallel) {
        return groupCount > 1
                && (units.cuts(groups, groupCount).modularity() >= REAL_MODULARITY
                        || Bimodality.of(
                                        components(parallel),
                                        strong,
                                        Arrays.stream(units.sets.labels())
                                                .map(unit -> groups[unit])
                                                .toArray(),
                                        groupCount,
                                        parallel)
                                >= REAL_GAP * (1 + FEW_POINTS / component.length));
    }

    private synchronized float[][] components(Parallel parallel) {
        if (components == null) {
            components = wide.components(parallel);
        }
        return components;
    }

    /** A node that no group reaches counts as one that keeps to none. */
    private static double merit(Units units, int[] groups, int groupCount) {
        int[] sizes = units.sizes(groups, groupCount);
        double all = Math.max(1, Arrays.stream(sizes).sum());
        double concentration = Arrays.stream(sizes)
                .mapToDouble(size -> size / all * size / all)
                .sum();
        return -Math.log(Math.max(1 / all, concentration))
                * Math.pow(units.cuts(groups, groupCount).coverage(), STRICTNESS);
    }

    private static double meritOfCount(Units units, int[] groups, int groupCount) {
        return units.explained(groups, groupCount)
                * units.cuts(groups, groupCount).modularity();
    }
}
