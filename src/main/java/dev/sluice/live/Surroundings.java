package dev.sluice.live;

import dev.sluice.compute.IntList;
import dev.sluice.compute.Vectors;
import dev.sluice.neighbors.LiveEdges;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds how far around each disturbed node its imbalance must be spread. */
final class Surroundings {
    /** A region goes on for so many nodes past the last disturbed one, which gives flows room to go round a lost edge. */
    private static final int MARGIN = 64;
    /** Past this share of its cluster, a region might as well be all of it. */
    private static final double MOST_OF_CLUSTER = 0.25;

    private final LiveSolution live;
    private final int[] scratch;
    private final double allowedEach;
    private final double usualPerMass;

    /**
     * The scratch has a place for each node, and holds −1 before and after.
     *
     * @param allowedEach the gap that each region may leave, beyond what its nodes usually have
     */
    Surroundings(LiveSolution live, int[] scratch, double allowedEach, double usualPerMass) {
        this.live = live;
        this.scratch = scratch;
        this.allowedEach = allowedEach;
        this.usualPerMass = usualPerMass;
    }

    /** Disjoint regions, each within a cluster. A cluster that needs recovery as a whole has none. */
    List<int[]> regions(Set<Integer> disturbed) {
        List<int[]> regions = new ArrayList<>();
        Set<Integer> whole = new HashSet<>();
        for (int node : disturbed) {
            if (scratch[node] < 0 && !whole.contains(live.label[node])) {
                IntList region = new IntList();
                if (!grow(node, region, disturbed)) {
                    whole.add(live.label[node]);
                }
                regions.add(region.toArray());
            }
        }
        for (int[] region : regions) {
            for (int node : region) {
                scratch[node] = -1;
            }
        }
        regions.removeIf(region -> whole.contains(live.label[region[0]]));
        return regions;
    }

    /** Breadth first, until the region's net imbalance is small for its mass. Returns false if it would be too large. */
    private boolean grow(int seed, IntList region, Set<Integer> disturbed) {
        Cluster cluster = live.clusterOf(seed);
        double[] net = new double[live.d];
        double mass = take(seed, region, net, cluster);
        for (int next = 0, least = MARGIN; next < region.size(); next++) {
            if (region.size() > MOST_OF_CLUSTER * cluster.members.size()) {
                return false;
            }
            if (region.size() >= least && Vectors.dot(net, net) / (2 * mass) <= allowedEach + usualPerMass * mass) {
                return true;
            }
            for (int end = live.edges.firstEnd(region.get(next));
                    end != LiveEdges.NONE;
                    end = live.edges.nextEnd(end)) {
                int node = live.edges.across(end);
                if (scratch[node] < 0 && live.label[node] == cluster.id) {
                    mass += take(node, region, net, cluster);
                    least = region.size() <= least && disturbed.contains(node) ? region.size() + MARGIN : least;
                }
            }
        }
        return true;
    }

    private double take(int node, IntList region, double[] net, Cluster cluster) {
        scratch[node] = 0;
        region.add(node);
        for (int k = 0; k < net.length; k++) {
            net[k] += live.mass[node] * (live.points[node * live.d + k] - cluster.centroid[k])
                    - live.flow[node * live.d + k];
        }
        return live.mass[node];
    }
}
