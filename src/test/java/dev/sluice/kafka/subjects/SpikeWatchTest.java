package dev.sluice.kafka.subjects;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SpikeWatchTest {
    private final Random random = new Random(1);
    private final List<SpikeWatch.Arrival> arrivals = new ArrayList<>();
    private final List<SpikeWatch.Ongoing> known = new ArrayList<>();
    private final List<SpikeWatch.Found> found = new ArrayList<>();

    @Test
    void steadyTrafficTellsNextToNothing() {
        flow(20_000, 0);
        assertThat(found).hasSizeLessThan(2);
    }

    @Test
    void aRiseIsToldOnceThroughASplitAndAgainAfterItHasEnded() {
        flow(3000, 0);
        flow(300, 0.1);
        assertThat(found)
                .singleElement()
                .satisfies(spike -> assertThat(spike.ids().size()).isGreaterThan((int) (3 * spike.expected())));
        arrivals.replaceAll(arrival -> arrival.subject().equals(7) && random.nextBoolean()
                ? new SpikeWatch.Arrival(arrival.id(), 700, null)
                : arrival);
        flow(600, 0.1);
        assertThat(found).hasSize(1);
        flow(3000, 0);
        assertThat(known).allMatch(spike -> spike.endedAt() != null);
        flow(300, 0.2);
        assertThat(found)
                .filteredOn(spike -> spike.ids().size() > 6 * spike.expected())
                .hasSize(2);
    }

    @Test
    void aSteepRiseOfALargeSubjectIsNotOverAtOnce() {
        flow(3000, 0.1);
        flow(200, 0.4);
        assertThat(found).hasSize(1);
    }

    @Test
    void clustersOfOneThemeThatRiseTogetherAreOneSpike() {
        add(3000, 0);
        add(400, 0.3);
        arrivals.replaceAll(arrival -> arrival.subject().equals(7)
                ? new SpikeWatch.Arrival(arrival.id(), 700 + random.nextInt(2), 1L)
                : arrival);
        assertThat(new SpikeWatch(arrivals).examine(3000, known)).hasSize(1);
    }

    @Test
    void aRiseWithinOneLargeBatchIsToldToo() {
        flow(3000, 0);
        add(300, 0.1);
        add(3000, 0);
        assertThat(new SpikeWatch(arrivals).examine(3000, known)).hasSize(1);
        assertThat(known.get(0).endedAt()).isNotNull();
    }

    /** In batches of 50. */
    private void flow(int records, double rising) {
        for (int left = records; left > 0; left -= 50) {
            add(50, rising);
            List<SpikeWatch.Arrival> lately =
                    arrivals.subList(Math.max(0, arrivals.size() - Rises.HISTORY), arrivals.size());
            found.addAll(new SpikeWatch(lately).examine(lately.size() - 50, known));
        }
    }

    private void add(int records, double rising) {
        IntStream.range(0, records)
                .forEach(at -> arrivals.add(new SpikeWatch.Arrival(
                        "r" + arrivals.size(), random.nextDouble() < rising ? 7 : random.nextInt(80), null)));
    }
}
