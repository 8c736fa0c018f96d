package dev.sluice.cluster;

import dev.sluice.core.graph.DisjointSets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The merge tree of a path. Add its clusterings in ascending order of λ.
 *
 * <p>With general weights a cluster can split as λ grows. A tree cannot show that, so it keeps the earlier merge, and
 * {@link #splits()} reports it.
 */
public final class Hierarchy {
    /**
     * Two subtrees joined. As in SciPy, the points are 0 to n − 1 and merge i makes subtree n + i.
     *
     * @param lambda the first λ added at which they were one cluster
     */
    public record Merge(int left, int right, double lambda, int size) {}

    /** A cluster of so many points that was in several pieces at the next λ. */
    public record Split(double lambda, int size, int pieces) {}

    private final int points;
    private final DisjointSets sets;
    private final int[] subtree;
    private final int[] size;
    private final List<Merge> merges = new ArrayList<>();
    private final List<Split> splits = new ArrayList<>();
    private int[] lastLabels = {};
    private double lastLambda;

    public Hierarchy(int points) {
        this.points = points;
        sets = new DisjointSets(points);
        subtree = new int[points];
        size = new int[points];
        Arrays.setAll(subtree, point -> point);
        Arrays.fill(size, 1);
    }

    public void add(Clustering clustering) {
        add(clustering.lambda(), clustering.allLabels());
    }

    /** Adds labels from 0 to n − 1, such as a worker's. A negative label is a point on its own. */
    public void add(double lambda, int[] labels) {
        Options.require(labels.length == points, "the number of labels must be " + points, labels.length);
        Options.require(lambda >= lastLambda, "lambda must be at least the last one, " + lastLambda, lambda);
        int largest = Arrays.stream(labels).max().orElse(-1);
        Options.require(largest < points, "a label must be below " + points, largest);
        findSplits(lambda, labels);
        int[] firstMember = new int[points];
        Arrays.fill(firstMember, -1);
        for (int point = 0; point < points; point++) {
            int label = labels[point];
            if (label >= 0 && firstMember[label] < 0) {
                firstMember[label] = point;
            } else if (label >= 0) {
                join(sets.find(firstMember[label]), sets.find(point), lambda);
            }
        }
        lastLabels = labels.clone();
        lastLambda = lambda;
    }

    /** The merges so far, by ascending λ. Clusters that fuse at one λ make several merges of the same height. */
    public List<Merge> merges() {
        return List.copyOf(merges);
    }

    public List<Split> splits() {
        return List.copyOf(splits);
    }

    /**
     * SciPy's linkage matrix, n − 1 rows of (left, right, height, size). That format needs one root, so clusters that
     * the path left apart are joined at twice its last λ.
     */
    public double[][] linkage() {
        List<Merge> all = new ArrayList<>(merges);
        int top = -1;
        int total = 0;
        for (int point = 0; point < points; point++) {
            if (sets.find(point) == point) {
                total += size[point];
                if (top >= 0) {
                    all.add(new Merge(top, subtree[point], lastLambda > 0 ? 2 * lastLambda : 1, total));
                }
                top = top >= 0 ? points + all.size() - 1 : subtree[point];
            }
        }
        return all.stream()
                .map(merge -> new double[] {merge.left(), merge.right(), merge.lambda(), merge.size()})
                .toArray(double[][]::new);
    }

    private void join(int one, int other, double lambda) {
        if (sets.union(one, other)) {
            merges.add(new Merge(subtree[one], subtree[other], lambda, size[one] + size[other]));
            int root = sets.find(one);
            size[root] = size[one] + size[other];
            subtree[root] = points + merges.size() - 1;
        }
    }

    private void findSplits(double lambda, int[] labels) {
        long[] pairs = new long[lastLabels.length];
        Arrays.setAll(
                pairs, point -> (long) lastLabels[point] << 32 | (labels[point] < 0 ? points + point : labels[point]));
        Arrays.sort(pairs);
        for (int start = 0, end; start < pairs.length; start = end) {
            int pieces = 1;
            for (end = start + 1; end < pairs.length && pairs[end] >> 32 == pairs[start] >> 32; end++) {
                pieces += pairs[end] != pairs[end - 1] ? 1 : 0;
            }
            if (pieces > 1 && pairs[start] >= 0) {
                splits.add(new Split(lambda, end - start, pieces));
            }
        }
    }
}
