package dev.sluice.groups.engine;

import dev.sluice.core.graph.Labelling;
import dev.sluice.core.graph.Partition;
import dev.sluice.core.graph.Points;
import dev.sluice.core.graph.RowSet;
import dev.sluice.groups.select.Grouping;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The clusters that a result shows, largest first.
 *
 * @param attached the rows that are in a cluster but not in its core
 * @param far the rows of wide data that are in a cluster, but far from every subject
 */
@SuppressWarnings("ArrayRecordComponent")
public record Clusters(Labelling labels, Points centroids, int[] attached, int[] far) {
    /** The solution's own, with those below the size as noise. */
    static Clusters of(SolvedLambda trial, int minSize) {
        int[] bySize = Partition.largestFirst(trial.sizes());
        int count = trial.count(minSize);
        return new Clusters(
                trial.labels().relabelled(ranks(bySize), count),
                trial.centroids().select(Arrays.copyOf(bySize, count)),
                new int[0],
                new int[0]);
    }

    /** The grouping's groups. What is in none is noise, in the solution's own clusters. */
    static Clusters of(SolvedLambda trial, Grouping grouping, IntPredicate isFar) {
        RowSet rows = trial.rows().flat();
        int[] own = trial.partition().labels();
        int[] groupOfNode = grouping.groupOfNode();
        int count = grouping.cores().length;
        int[] bySize = Partition.largestFirst(rows.sizes(groupOfNode, count));
        int[] rank = ranks(bySize);
        int all = count + trial.groups();
        Labelling labels = Labelling.of(
                rows.count(),
                row -> {
                    int node = rows.nodeOfRow()[row];
                    return groupOfNode[node] < 0 ? count + own[node] : rank[groupOfNode[node]];
                },
                all);
        return new Clusters(
                labels.relabelled(IntStream.range(0, all).toArray(), count),
                trial.centroids()
                        .select(Arrays.stream(bySize)
                                .map(group -> grouping.cores()[group])
                                .toArray()),
                IntStream.range(0, rows.count())
                        .filter(row -> grouping.isAttached(rows.nodeOfRow()[row], own))
                        .toArray(),
                IntStream.range(0, rows.count())
                        .filter(row -> groupOfNode[rows.nodeOfRow()[row]] >= 0 && isFar.test(rows.nodeOfRow()[row]))
                        .toArray());
    }

    private static int[] ranks(int[] order) {
        int[] rank = new int[order.length];
        for (int place = 0; place < order.length; place++) {
            rank[order[place]] = place;
        }
        return rank;
    }
}
