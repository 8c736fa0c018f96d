package dev.sluice.neighbors.exact;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.DisjointSets;
import dev.sluice.core.graph.Duplicates;
import dev.sluice.core.graph.Points;
import dev.sluice.testing.Samples;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tiles against the tree, on data that strains single precision. */
class TilesTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5})
    void neighboursAndBridgesAreThoseOfTheTree(int seed) {
        Random random = new Random(seed);
        int dimension = new int[] {7, 33, 130}[seed % 3];
        double scale = new double[] {1, 1e-150, 1e90}[seed / 2];
        double apart = seed % 2 == 0 ? 1e7 : 30;
        // Whole numbers make ties, and groups far apart leave a float no digits for the distances within them.
        Points all = Samples.flat(IntStream.range(0, 700)
                .mapToObj(row -> IntStream.range(0, dimension)
                        .mapToDouble(k -> scale * (random.nextInt(3) + (k == row % 7 ? apart : 0)))
                        .toArray())
                .toArray(double[][]::new));
        Points points = Duplicates.distinct(all, Duplicates.group(all));
        BoxTree tree = new BoxTree(points, 0, points.count());
        assertThat(tree.prunes(5)).isFalse();
        NeighborLists tiled = NeighborLists.empty(points.count(), 5);
        tiled.search(tree, false, new Parallel(3));
        NeighborLists descended = NeighborLists.empty(points.count(), 5);
        descended.search(tree, true, Parallel.SERIAL);
        assertThat(tiled.nodes()).isEqualTo(descended.nodes());
        assertThat(tiled.distances()).isEqualTo(descended.distances());

        Supplier<DisjointSets> sets = () -> {
            DisjointSets joined = new DisjointSets(points.count());
            IntStream.range(0, points.count()).forEach(node -> joined.union(node, tiled.nodes()[5 * node]));
            return joined;
        };
        assertThat(new TiledBridges(points, sets.get().toPartition(), new Parallel(3)).join(sets.get()))
                .hasSizeGreaterThan(5)
                .isEqualTo(Bridges.byTree(sets.get(), tree, Parallel.SERIAL));
    }
}
