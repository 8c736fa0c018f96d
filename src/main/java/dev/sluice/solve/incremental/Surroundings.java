package dev.sluice.solve.incremental;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Vectors;
import java.util.ArrayList;
import java.util.List;

/** Finds how far around each disturbed node its imbalance must be spread. */
final class Surroundings {
    /** A region goes on for so many nodes past the last disturbed one, which lets flows go round a lost edge. */
    private static final int MARGIN = 64;
    /** Past this share of a cluster, recovering all of it costs less than its regions do. */
    private static final double MOST_OF_CLUSTER = 1.0 / 32;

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
    List<int[]> regions(int[] disturbed) {
        List<int[]> regions = new ArrayList<>();
        int[] taken = new int[live.byId.size()];
        for (int node : disturbed) {
            int most = most(live.clusterOf(node)) - taken[live.label[node]];
            if (scratch[node] < 0 && most >= MARGIN) {
                int[] region = grow(node, most);
                taken[live.label[node]] += region.length;
                regions.add(region);
            }
        }
        for (int[] region : regions) {
            for (int node : region) {
                scratch[node] = -1;
            }
        }
        regions.removeIf(region -> most(live.clusterOf(region[0])) - taken[live.label[region[0]]] < MARGIN);
        return regions;
    }

    private static int most(Cluster cluster) {
        return (int) (MOST_OF_CLUSTER * cluster.members.size());
    }

    /** Breadth first, until the region's net imbalance is small for its mass, or it has the most nodes. */
    private int[] grow(int seed, int most) {
        Cluster cluster = live.clusterOf(seed);
        IntList region = new IntList();
        double[] net = new double[live.d];
        double mass = take(seed, region, net, cluster);
        for (int next = 0, least = MARGIN; next < region.size() && region.size() < most; next++) {
            if (region.size() >= least && Vectors.dot(net, net) / (2 * mass) <= allowedEach + usualPerMass * mass) {
                break;
            }
            for (int end : live.edges.ends(region.get(next))) {
                int node = live.edges.across(end);
                if (scratch[node] < 0 && live.label[node] == cluster.id) {
                    mass += take(node, region, net, cluster);
                    least = region.size() <= least && live.disturbed.contains(node) ? region.size() + MARGIN : least;
                }
            }
        }
        return region.toArray();
    }

    private double take(int node, IntList region, double[] net, Cluster cluster) {
        scratch[node] = 0;
        region.add(node);
        double unused = live.flows.sum(1, live.mass[node], live.points, live.flow, node, cluster.centroid, net);
        return live.mass[node];
    }
}
