package dev.sluice.groups.track;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Matching;
import dev.sluice.core.graph.Partition;
import dev.sluice.groups.select.Grouping;
import dev.sluice.groups.select.Rule;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The steps from the followed groups toward those of a review. Two reviews of the same traffic differ much, by the chance of which points
 * they see, so a step needs a change in the data: a group has clearly grown or shrunk since it was last open to change, a part
 * of it is clearly recent, or all the traffic drifts. Else the step must be plain: it gains far more merit than chance does.
 */
final class Steps {
    /** What a plain step gains, for the share of the points that it moves. Halving a group cleanly gains about 1. */
    private static final double PLAIN_GAIN = 0.7;
    /** A plain step moves so many times the least size of a group. Fewer points can look apart by chance. */
    private static final int PLAIN_SIZE = 6;
    /** Once a review has moved this share of the points, further steps wait for the next. */
    private static final double MOST_MOVED = 0.1;

    private final Followed followed;
    private final Rule rule;
    private final Parallel parallel;
    private final int bound;
    private final int[] fresh;
    private final Partition freshMembers;
    private final Partition followedMembers;
    private final Matching pairs;
    /** By key. A fresh group without a partner has its number above the followed keys, and the last is spare. */
    private final int[] sizes;

    private final int[] settled;
    private final int[] names;
    private final boolean[] open;
    private final boolean[] waiting;
    private final int[] groups;
    private final boolean drifts;
    private int moved;

    Steps(Followed followed, Grouping found, Rule rule, Parallel parallel) {
        this.followed = followed;
        this.rule = rule;
        this.parallel = parallel;
        bound = followed.bound();
        fresh = found.groupOfNode();
        int keys = bound + found.cores().length + 1;
        groups = followed.groupOfNode().clone();
        freshMembers = members(fresh, found.cores().length);
        followedMembers = members(groups, bound);
        pairs = matching(followed, found);
        sizes = sizes(groups, keys);
        settled = Arrays.copyOf(followed.settled(), keys);
        names = Arrays.copyOf(followed.names(), keys);
        Arrays.fill(names, bound, keys, -1);
        open = new boolean[bound];
        waiting = new boolean[bound];
        drifts = Chance.drift(IntStream.range(0, found.cores().length)
                .mapToDouble(group -> Chance.lateness(recencies(nodes(freshMembers, group))))
                .toArray());
        int[] withNew = sizes.clone();
        IntStream.range(0, groups.length)
                .filter(node -> groups[node] == Groups.UNKNOWN && fresh[node] >= 0)
                .forEach(node -> pairs.mainSource(fresh[node]).ifPresent(source -> withNew[source.before()]++));
        for (int key = 0; key < bound; key++) {
            settled[key] = settled[key] > 0 ? settled[key] : sizes[key];
            open[key] = drifts || Chance.hasGrown(settled[key], withNew[key]);
        }
    }

    static Matching matching(Followed followed, Grouping found) {
        Matching.Tally tally = new Matching.Tally(followed.bound());
        IntStream.range(0, found.groupOfNode().length)
                .forEach(node -> tally.add(followed.groupOfNode()[node], found.groupOfNode()[node], 1));
        return tally.match(found.cores().length, key -> key);
    }

    static int[] sizes(int[] keys, int bound) {
        int[] sizes = new int[bound];
        Arrays.stream(keys).filter(key -> key >= 0).forEach(key -> sizes[key]++);
        return sizes;
    }

    /** The finer levels may show a new subject that the review's own has within an old one. */
    Regrouping taken(List<Partition> finer) {
        int[] freshSizes = sizes(fresh, freshMembers.count() - 1);
        int[] largestFirst = Partition.largestFirst(freshSizes);
        Arrays.stream(largestFirst).filter(group -> pairs.ancestor(group) < 0).forEach(this::split);
        if (!drifts) {
            splitNewest(finer);
        }
        IntStream.range(0, bound).filter(key -> pairs.heir(key) < 0).forEach(this::merge);
        Arrays.stream(largestFirst).filter(group -> pairs.ancestor(group) >= 0).forEach(this::complete);
        Arrays.setAll(
                groups,
                node -> groups[node] < 0 && fresh[node] >= 0 && sizes[keyOf(fresh[node])] > 0
                        ? keyOf(fresh[node])
                        : groups[node]);
        IntStream.range(0, bound).filter(key -> open[key] && !waiting[key]).forEach(key -> settled[key] = 0);
        Regrouping next = Regrouping.of(groups, settled, bound);
        return IntStream.range(0, bound).anyMatch(key -> waiting[key]) ? next.withStepsWaiting() : next;
    }

    /** A fresh group without a partner takes its nodes, as far as their groups are open to that. */
    private void split(int group) {
        int[] all = nodes(freshMembers, group);
        int parent = pairs.mainSource(group).map(Matching.Overlap::before).orElse(-1);
        boolean recent = parent < 0 || Chance.areRecent(recencies(all));
        int[] free = Arrays.stream(all)
                .filter(node -> recent || groups[node] < 0 || groups[node] == parent || open[groups[node]])
                .toArray();
        if (parent < 0
                || (free.length >= rule.leastGroup() && (recent || open[parent] || isPlain(free, bound + group)))) {
            move(free, bound + group, !recent);
        }
    }

    /** The most clearly recent of their clusters, among those that lie in groups whose other nodes are many and not recent. */
    private void splitNewest(List<Partition> finer) {
        finer.stream()
                .flatMap(level -> IntStream.range(0, level.count())
                        .filter(cluster -> level.size(cluster) >= rule.leastGroup())
                        .mapToObj(cluster -> nodes(level, cluster)))
                .filter(nodes -> Chance.areRecentAmongMany(recencies(nodes)) && isNewIn(nodes))
                .max(Comparator.comparingDouble(nodes -> Chance.lateness(recencies(nodes))))
                .ifPresent(nodes -> move(nodes, sizes.length - 1, false));
    }

    /** The nodes are ascending. */
    private boolean isNewIn(int[] nodes) {
        int[] keys = Arrays.stream(nodes).map(node -> groups[node]).toArray();
        int host = Partition.largestFirst(sizes(keys, sizes.length))[0];
        if (host >= bound) {
            return false;
        }
        int[] rest = Arrays.stream(nodes(followedMembers, host))
                .filter(node -> Arrays.binarySearch(nodes, node) < 0)
                .toArray();
        return rest.length >= rule.leastGroup() && Chance.lateness(recencies(rest)) < Chance.USUAL;
    }

    /** A followed group without a partner joins the one that has taken most of it. */
    private void merge(int key) {
        Optional<Matching.Overlap> target = pairs.mainTarget(key);
        int[] left = Arrays.stream(nodes(followedMembers, key))
                .filter(node -> groups[node] == key)
                .toArray();
        if (target.isEmpty() || left.length == 0) {
            return;
        }
        int heir = keyOf(target.get().after());
        boolean changed = open[key] || Chance.hasGrown(left.length, settled[key]);
        if (sizes[heir] > 0
                && !Followed.clash(names[key], names[heir])
                && (changed || isPlain(left, heir))
                && move(left, heir, true)) {
            names[heir] = Math.max(names[heir], names[key]);
        }
    }

    /** A fresh group's partner takes its nodes from groups that are open to change, but stays mostly what it was, and so do they. */
    private void complete(int group) {
        int key = keyOf(group);
        Map<Integer, List<Integer>> byDonor = Arrays.stream(nodes(freshMembers, group))
                .filter(node -> groups[node] != key && groups[node] >= 0 && groups[node] < bound && open[groups[node]])
                .boxed()
                .collect(Collectors.groupingBy(node -> groups[node], TreeMap::new, Collectors.toList()));
        int most = sizes[key] + sizes[key] / 2;
        byDonor.forEach((donor, nodes) -> {
            if (sizes[key] + nodes.size() <= most && 2 * nodes.size() < sizes[donor]) {
                move(nodes.stream().mapToInt(node -> node).toArray(), key, true);
            }
        });
    }

    /** Returns false if it may wait, and must. */
    private boolean move(int[] nodes, int key, boolean mayWait) {
        int[] donors = Arrays.stream(nodes)
                .map(node -> groups[node])
                .filter(donor -> donor >= 0)
                .toArray();
        if (mayWait && moved > MOST_MOVED * groups.length) {
            Arrays.stream(donors).filter(donor -> donor < bound).forEach(donor -> waiting[donor] = true);
            return false;
        }
        Arrays.stream(donors).forEach(donor -> sizes[donor]--);
        Arrays.stream(nodes).forEach(node -> groups[node] = key);
        sizes[key] += nodes.length;
        moved += donors.length;
        return true;
    }

    private boolean isPlain(int[] nodes, int key) {
        if (nodes.length < PLAIN_SIZE * rule.leastGroup()) {
            return false;
        }
        int[] trial = groups.clone();
        Arrays.stream(nodes).forEach(node -> trial[node] = key);
        return merit(trial) > merit(groups) + PLAIN_GAIN * nodes.length / groups.length;
    }

    private double merit(int[] keys) {
        Regrouping dense = Regrouping.of(keys, settled, 0);
        return rule.merit(dense.groupOfNode(), dense.count(), parallel);
    }

    private DoubleStream recencies(int[] nodes) {
        return Arrays.stream(nodes).mapToDouble(node -> followed.recency()[node]);
    }

    private int keyOf(int group) {
        return pairs.ancestor(group) >= 0 ? pairs.ancestor(group) : bound + group;
    }

    /** The last set has the nodes of no group. */
    private static Partition members(int[] groups, int count) {
        return new Partition(
                Arrays.stream(groups).map(group -> group < 0 ? count : group).toArray(), count + 1);
    }

    private static int[] nodes(Partition members, int group) {
        return Arrays.copyOfRange(members.members(), members.start(group), members.start(group + 1));
    }
}
