package dev.sluice.kafka.subjects;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.core.graph.Space;
import dev.sluice.kafka.dataset.Succession;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class LastingThemesTest {
    @Test
    void themesHoldStillUntilTheClustersAreHalfAsManyAgainAndThenKeepTheirIds() {
        assertThat(LastingThemes.NONE.after(List.of(), clusters(10)).ofCluster())
                .isEmpty();
        LastingThemes first = LastingThemes.NONE.after(List.of(), clusters(20));
        assertThat(first.ofCluster()).hasSize(20);

        LastingThemes later = first.after(List.of(new Succession.Event(Succession.Kind.SPLIT, 20, 3)), clusters(22));
        assertThat(later.ofCluster())
                .containsAllEntriesOf(first.ofCluster())
                .containsEntry(20L, first.ofCluster().get(3L))
                .containsEntry(21L, first.ofCluster().get(14L));

        LastingThemes anew = later.after(List.of(), clusters(30));
        assertThat(anew.gathered()).isEqualTo(30);
        assertThat(anew.members().keySet()).containsAll(first.members().keySet());
    }

    /** In seven far regions, by turns. */
    private static Centres clusters(int count) {
        Map<Long, Centres.Centre> centres = new TreeMap<>();
        for (long cluster = 0; cluster < count; cluster++) {
            centres.put(cluster, new Centres.Centre(new double[] {1000.0 * (cluster % 7), (double) cluster}, 1, 50));
        }
        return new Centres(Space.EUCLIDEAN, centres);
    }
}
