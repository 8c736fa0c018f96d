package dev.sluice.groups.track;

import static dev.sluice.groups.track.Groups.NOISE;
import static dev.sluice.groups.track.Groups.UNKNOWN;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.PagedInts;
import dev.sluice.core.graph.Labelling;
import dev.sluice.core.graph.NeighborVote;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowChange;
import dev.sluice.neighbors.embedding.WideLists;
import dev.sluice.neighbors.incremental.LiveGraph;
import dev.sluice.neighbors.incremental.LiveRows;
import dev.sluice.solve.incremental.LiveLabels;
import dev.sluice.solve.incremental.LiveSieve;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the groups of {@code find} at one λ while points come and go. A new node joins the group of its neighbours, and the problem is
 * biased toward the groups. Each group has a core, a cluster of that problem's optimum, and its other nodes stay with it until they fuse with
 * another core. Young nodes that keep to themselves become a group, and a group ends when it fuses with another or fades away.
 */
public final class Follower {
    /** New nodes that there is space for, as a share of the old ones. */
    public static final double SPARE = 1;
    /** A node is young until so many more have come, or this share of all. */
    private static final int YOUNG = 2000;

    private static final double YOUNG_SHARE = 0.2;
    /** Times the least size of a group: one is born well above it, and ends well below. */
    private static final double BIRTH = 1.5;

    private static final double END = 0.5;

    private final LiveSieve sieve;
    private final LiveGraph graph;
    private final @Nullable WideLists wide;
    private final Groups groups;
    private final Bonds bonds;
    private final LiveLabels labels;
    private final int leastGroup;
    private final boolean fixedCount;
    /** In their order of arrival. Some are no longer young. */
    private final Deque<Integer> arrivals = new ArrayDeque<>();

    private final BitSet young = new BitSet();
    private final BitSet far = new BitSet();
    /** The nodes that have no group yet, and those whose group in the bias may be out of date. */
    private final IntList fresh = new IntList();

    private final IntList unbiased = new IntList();
    private final IntList relabelled = new IntList();
    private PagedInts nodeOfSlot;
    private final int[] settled;

    /**
     * The groups as a result shows them, largest first.
     *
     * @param keys each label's lasting key
     * @param settled by key, the group's size when it was last open to change; none for a group that was born since
     * @param cores each label's core, by its centroid
     * @param attached the rows that are in a group but not in its core
     * @param far the rows that are in a group, but far from every subject
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Shown(Labelling labels, int[] keys, int[] settled, Points cores, int[] attached, int[] far) {}

    /** The sieve's graph is biased toward the groups. */
    public Follower(LiveSieve sieve, @Nullable WideLists wide, Regrouping start, int leastGroup, boolean fixedCount) {
        this.sieve = sieve;
        this.wide = wide;
        this.leastGroup = leastGroup;
        this.fixedCount = fixedCount;
        graph = sieve.graph();
        bonds = new Bonds(graph, wide != null);
        int[] groupOfNode = start.groupOfNode();
        settled = start.settled();
        groups = new Groups(sieve, groupOfNode, start.count(), this::sizeOf);
        labels = new LiveLabels(graph.rows(), node -> Math.max(NOISE, groups.of(node)) + 1);
        nodeOfSlot = graph.rows().now().nodeOfSlot();
        IntStream.range(0, groupOfNode.length)
                .filter(node -> groupOfNode[node] == UNKNOWN)
                .forEach(this::welcome);
        IntStream.range(0, groupOfNode.length).forEach(this::measure);
    }

    public LiveSieve sieve() {
        return sieve;
    }

    public int count() {
        return groups.count();
    }

    /** If it is interrupted, this is of no further use. */
    public void apply(RowChange change) {
        int first = graph.nodeBound();
        Object numbering = graph.rows().numbering();
        sieve.apply(change);
        IntStream.range(first, graph.nodeBound()).forEach(this::welcome);
        PagedInts now = graph.rows().now().nodeOfSlot();
        IntStream touched = numbering.equals(graph.rows().numbering())
                ? Arrays.stream(now.changedSince(nodeOfSlot))
                        .flatMap(slot -> IntStream.of(now.get(slot), nodeOfSlot.get(slot)))
                : IntStream.range(0, graph.nodeBound());
        touched.filter(node -> node >= 0).forEach(groups::recount);
        nodeOfSlot = now;
    }

    /** Brings the problem up to date with the groups and the new nodes, for the sieve to solve. */
    public void prepare() {
        int[] seeds = Arrays.stream(fresh.toArray()).filter(this::isThere).toArray();
        int[] touched = IntStream.concat(
                        Arrays.stream(seeds), Arrays.stream(seeds).flatMap(this::neighbours))
                .distinct()
                .toArray();
        place(Arrays.stream(touched).filter(young::get).toArray());
        Arrays.stream(touched).forEach(this::measure);
        if (!fixedCount) {
            bonds.novelties(seeds, young::get).forEach(this::bear);
        }
        // With plain weights, one new node could fuse two groups.
        attach();
        Arrays.stream(groups.changed.toArray()).forEach(unbiased::add);

        while (arrivals.size() > Math.max(seeds.length, Math.min(YOUNG, YOUNG_SHARE * graph.nodeCount()))) {
            young.clear(arrivals.remove());
        }
        for (int node : unbiased.toArray()) {
            if (isThere(node)) {
                graph.bias(node, groups.of(node), sieve.listener());
            }
        }
        unbiased.clear();
    }

    /** Brings the groups up to date with the solution. The problem follows them at the next {@link #prepare}. */
    public Shown regroup(Supplier<int[]> nameOfRow) {
        int[] entered = sieve.takeEntered();
        Arrays.stream(entered).forEach(groups::recount);
        Map<Integer, Integer> keptApart = mergeFused(nameOfRow);
        dissolveFaded(keptApart.keySet());
        joinCores(entered, keptApart.keySet());
        attach();
        for (int node : groups.changed.toArray()) {
            unbiased.add(node);
            relabelled.add(node);
        }
        groups.changed.clear();
        return show(keptApart);
    }

    /** A row's group, given its node and that node's present group. */
    public interface Choice {
        int groupOf(int row, int node, int present);
    }

    /** The choice may ask for new keys. */
    public void override(Choice choice) {
        int[] nodeOfRow = nodeOfSlot.values();
        int[] wanted = new int[nodeOfRow.length];
        Arrays.setAll(wanted, row -> choice.groupOf(row, nodeOfRow[row], groups.of(nodeOfRow[row])));
        IntStream.range(0, wanted.length).forEach(row -> groups.put(nodeOfRow[row], wanted[row]));
        Arrays.stream(groups.changed.toArray()).forEach(unbiased::add);
    }

    public int newKey() {
        return groups.newKey();
    }

    private void welcome(int node) {
        arrivals.add(node);
        young.set(node);
        fresh.add(node);
    }

    private void measure(int node) {
        far.set(node, wide != null && wide.isFar(node));
    }

    private void place(int[] nodes) {
        if (wide != null) {
            double[][] places = wide.relax(nodes, graph.edges(), edge -> Math.pow(graph.plainWeight(edge), 2));
            IntStream.range(0, nodes.length).forEach(at -> graph.move(nodes[at], places[at], sieve.listener()));
        }
    }

    /** New nodes that outnumber the rest of their group are its growth. */
    private void bear(int[] nodes) {
        int size = Arrays.stream(nodes).map(this::sizeOf).sum();
        Map<Integer, Integer> taken = new HashMap<>();
        Arrays.stream(nodes)
                .filter(node -> groups.of(node) >= 0)
                .forEach(node -> taken.merge(groups.of(node), sizeOf(node), Integer::sum));
        boolean grows = taken.entrySet().stream().anyMatch(host -> 2 * host.getValue() > groups.size(host.getKey()));
        if (size >= BIRTH * leastGroup && !grows) {
            place(nodes);
            int key = groups.newKey();
            for (int node : nodes) {
                groups.put(node, key);
                young.clear(node);
                unbiased.add(node);
            }
        }
    }

    /** Returns the groups that have fused with one of another name, and so have no core of their own, each with the cluster that it is in. */
    private Map<Integer, Integer> mergeFused(Supplier<int[]> nameOfRow) {
        Map<Integer, Groups.Share> owners = groups.owners();
        Map<Integer, Groups.Share> heirs = new TreeMap<>();
        groups.shares().forEach((share, size) -> {
            if (share.group() >= 0 && 2 * size > groups.size(share.group())) {
                heirs.put(share.group(), Objects.requireNonNull(owners.get(share.cluster())));
            }
        });
        heirs.entrySet().removeIf(heir -> heir.getKey() == heir.getValue().group());
        if (heirs.isEmpty()) {
            return Map.of();
        }
        int[] names = Followed.names(
                Arrays.stream(nodeOfSlot.values()).map(groups::of).toArray(), nameOfRow.get(), groups.bound());
        Map<Integer, Integer> keptApart = new HashMap<>();
        heirs.forEach((key, heir) -> {
            if (Followed.clash(names[key], names[heir.group()])) {
                keptApart.put(key, heir.cluster());
            } else {
                names[heir.group()] = Math.max(names[heir.group()], names[key]);
                Arrays.stream(groups.members(key)).forEach(node -> groups.put(node, heir.group()));
            }
        });
        return keptApart;
    }

    private void dissolveFaded(Set<Integer> keptApart) {
        int[] cores = groups.cores();
        for (int key = 0; key < cores.length; key++) {
            boolean faded = !fixedCount && groups.size(key) < END * leastGroup && groups.count() > 1;
            if (groups.size(key) > 0 && !keptApart.contains(key) && (faded || cores[key] < 0)) {
                for (int node : groups.members(key)) {
                    groups.put(node, UNKNOWN);
                    fresh.add(node);
                }
            }
        }
    }

    /** A core is wholly its group's. Mostly only the nodes that have just entered it are not yet. */
    private void joinCores(int[] entered, Set<Integer> keptApart) {
        Map<Integer, Integer> groupOfCore = groupOfCore(groups.cores());
        IntConsumer join = node -> {
            if (!keptApart.contains(groups.of(node))) {
                groups.put(node, groupOfCore.getOrDefault(sieve.clusterOf(node), groups.of(node)));
            }
        };
        Arrays.stream(entered).filter(this::isThere).forEach(join);
        groups.shares().keySet().stream()
                .filter(share -> groupOfCore.getOrDefault(share.cluster(), share.group()) != share.group())
                .map(Groups.Share::cluster)
                .distinct()
                .toList()
                .forEach(core -> Arrays.stream(sieve.members(core)).forEach(join));
    }

    private void attach() {
        NeighborVote.spread(
                Arrays.stream(fresh.toArray())
                        .filter(node -> isThere(node) && groups.of(node) == UNKNOWN)
                        .toArray(),
                groups.bound(),
                (node, vote) -> bonds.poll(node, groups, vote),
                groups::put);
        fresh.clear();
    }

    private Shown show(Map<Integer, Integer> keptApart) {
        int[] cores = groups.cores();
        int[] bySize = Partition.largestFirst(
                IntStream.range(0, cores.length).map(groups::size).toArray());
        int count = groups.count();
        int[] labelOfKey = new int[cores.length + 1];
        Arrays.setAll(labelOfKey, key -> key == 0 ? count : -1);
        IntStream.range(0, count).forEach(label -> labelOfKey[bySize[label] + 1] = label);
        Labelling labelling = labels.next(relabelled, labelOfKey, count);
        // Copies count once toward a wide group's size, and a result orders its clusters by their rows.
        int[] order = wide == null ? IntStream.range(0, count).toArray() : Partition.largestFirst(labelling.counts());
        int[] rank = IntStream.rangeClosed(0, count).toArray();
        IntStream.range(0, count).forEach(place -> rank[order[place]] = place);
        int[] keys = Arrays.stream(order).map(label -> bySize[label]).toArray();
        Points centroids = new Points(
                Arrays.stream(keys)
                        .mapToObj(key -> sieve.centroid(keptApart.getOrDefault(key, cores[key])))
                        .flatMapToDouble(Arrays::stream)
                        .toArray(),
                count,
                graph.nodes().dimension());
        return new Shown(
                labelling.relabelled(rank, count),
                keys,
                settled,
                centroids,
                rowsOf(attached(groupOfCore(cores))),
                rowsOf(far.stream().filter(node -> isThere(node) && groups.of(node) >= 0)));
    }

    private IntStream attached(Map<Integer, Integer> groupOfCore) {
        return groups.shares().keySet().stream()
                .filter(share ->
                        share.group() >= 0 && groupOfCore.getOrDefault(share.cluster(), NOISE) != share.group())
                .flatMapToInt(share ->
                        Arrays.stream(sieve.members(share.cluster())).filter(node -> groups.of(node) == share.group()));
    }

    private int[] rowsOf(IntStream nodes) {
        LiveRows rows = graph.rows();
        return nodeOfSlot.ranks(nodes.flatMap(
                        node -> IntStream.iterate(rows.firstSlot(node), slot -> slot != LiveRows.NONE, rows::nextSlot))
                .sorted()
                .toArray());
    }

    private static Map<Integer, Integer> groupOfCore(int[] cores) {
        return IntStream.range(0, cores.length)
                .filter(key -> cores[key] >= 0)
                .boxed()
                .collect(Collectors.toMap(key -> cores[key], key -> key));
    }

    private IntStream neighbours(int node) {
        return Arrays.stream(graph.edges().ends(node)).map(graph.edges()::across);
    }

    private boolean isThere(int node) {
        return graph.mass()[node] > 0;
    }

    private int sizeOf(int node) {
        return !isThere(node) ? 0 : wide != null ? 1 : graph.rows().now().sizeOf(graph.mass()[node]);
    }
}
