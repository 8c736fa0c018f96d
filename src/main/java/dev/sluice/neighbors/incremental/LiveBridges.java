package dev.sluice.neighbors.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Points;
import dev.sluice.neighbors.exact.Bridges;
import dev.sluice.neighbors.exact.Link;
import dev.sluice.neighbors.exact.Links;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Keeps the {@link Bridges} of a graph that changes, for as long as its components stay the same. A new tree then consists
 * of old bridges and of the new nodes' shortest links to other components.
 */
final class LiveBridges {
    /** A way around a lost edge that passes more nodes than this is not looked for. */
    private static final int LONGEST_SEARCH = 4000;

    private final ExactLists lists;
    private final LiveEdges edges;
    private final Points points;
    private final int[] component;

    LiveBridges(ExactLists lists, LiveEdges edges) {
        this.lists = lists;
        this.edges = edges;
        points = lists.links.nodes();
        component = lists.component;
    }

    /**
     * The bridges after a change, sorted; or empty if the components may have changed.
     *
     * @param lost the pairs of nodes whose edge is gone
     * @param gained the new edges
     */
    Optional<long[]> after(long[] bridges, List<Long> lost, IntList gained, int firstNewNode) {
        boolean standing =
                Arrays.stream(bridges).allMatch(pair -> isAlive(Links.owner(pair)) && isAlive(Links.lower(pair)));
        if (!standing
                || !joinComponents(gained)
                || !holdTogether(lost)
                || IntStream.range(firstNewNode, lists.used).anyMatch(node -> component[node] < 0)) {
            return Optional.empty();
        }
        List<Link> links = new ArrayList<>();
        Arrays.stream(bridges)
                .forEach(pair ->
                        links.add(new Link(points.squaredDistance(Links.owner(pair), Links.lower(pair)), pair)));
        double longest = links.stream().mapToDouble(Link::squaredLength).max().orElse(-1);
        IntStream.range(firstNewNode, lists.used).forEach(lists.index::renew);
        for (int node = firstNewNode; node < lists.used && bridges.length > 0; node++) {
            links.addAll(shortestFrom(node, longest));
        }
        links.sort(Link.order(points));
        DisjointSets sets = new DisjointSets(bridges.length + 1);
        return Optional.of(links.stream()
                .mapToLong(Link::pair)
                .filter(pair -> sets.union(component[Links.owner(pair)], component[Links.lower(pair)]))
                .sorted()
                .toArray());
    }

    /** Gives new nodes their neighbours' component; false if an edge joins two. */
    private boolean joinComponents(IntList gained) {
        int[] strong = Arrays.stream(gained.toArray())
                .filter(edge -> isStrong(edges.from(edge), edges.to(edge)))
                .toArray();
        for (boolean spreading = true; spreading; ) {
            spreading = false;
            for (int edge : strong) {
                int one = component[edges.from(edge)];
                int other = component[edges.to(edge)];
                if (one != other && Math.min(one, other) >= 0) {
                    return false;
                }
                spreading |= one != other;
                component[edges.from(edge)] = Math.max(one, other);
                component[edges.to(edge)] = Math.max(one, other);
            }
        }
        return true;
    }

    /** Whether the nodes that lost edges had connected are connected still. */
    private boolean holdTogether(List<Long> lost) {
        Map<Integer, Integer> index = new LinkedHashMap<>();
        DisjointSets spots = new DisjointSets(2 * lost.size());
        for (long pair : lost) {
            if (component[Links.owner(pair)] == component[Links.lower(pair)]) {
                spots.union(
                        index.computeIfAbsent(Links.owner(pair), unused -> index.size()),
                        index.computeIfAbsent(Links.lower(pair), unused -> index.size()));
            }
        }
        return index.entrySet().stream()
                .filter(entry -> isAlive(entry.getKey()))
                .collect(Collectors.groupingBy(
                        entry -> spots.find(entry.getValue()),
                        Collectors.mapping(Map.Entry::getKey, Collectors.toCollection(HashSet::new))))
                .values()
                .stream()
                .allMatch(this::areConnected);
    }

    private boolean areConnected(Set<Integer> wanted) {
        Deque<Integer> queue = new ArrayDeque<>(List.of(wanted.iterator().next()));
        Set<Integer> seen = new HashSet<>(queue);
        wanted.removeAll(seen);
        for (int most = LONGEST_SEARCH + 4 * wanted.size();
                !wanted.isEmpty() && !queue.isEmpty() && seen.size() < most; ) {
            int node = queue.remove();
            for (int end : edges.ends(node)) {
                int other = edges.across(end);
                if (!seen.contains(other) && isStrong(node, other)) {
                    seen.add(other);
                    queue.add(other);
                    wanted.remove(other);
                }
            }
        }
        return wanted.isEmpty();
    }

    private Collection<Link> shortestFrom(int node, double longest) {
        Map<Integer, Link> shortest = new HashMap<>();
        lists.index.search(node, new LiveIndex.Search() {
            @Override
            public double bound(double reach, int group) {
                return group == component[node] ? -1 : longest;
            }

            @Override
            public void found(int other, double squaredDistance) {
                shortest.merge(
                        component[other],
                        new Link(squaredDistance, Links.pair(node, other)),
                        BinaryOperator.minBy(Link.order(points)));
            }
        });
        return shortest.values();
    }

    private boolean isStrong(int one, int other) {
        return lists.links.isStrong(one, other) || lists.links.isStrong(other, one);
    }

    private boolean isAlive(int node) {
        return lists.links.mass()[node] > 0;
    }
}
