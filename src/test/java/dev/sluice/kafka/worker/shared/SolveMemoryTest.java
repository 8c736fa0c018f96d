package dev.sluice.kafka.worker.shared;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class SolveMemoryTest {
    private final SolveMemory memory = new SolveMemory(800);

    @Test
    void largeSharesAreGrantedInOrderAsMemoryComesBack() {
        List<SolveMemory.Share> shares = List.of(memory.ask(500), memory.ask(700), memory.ask(200));
        assertThat(shares).extracting(SolveMemory.Share::isGranted).containsExactly(true, false, false);
        shares.get(0).release();
        assertThat(shares).extracting(SolveMemory.Share::isGranted).containsExactly(false, true, false);
        shares.get(1).release();
        assertThat(shares.get(2).isGranted()).isTrue();
    }

    @Test
    void smallSharesPassWithinAnEighthAndCannotStarveALargeOne() {
        SolveMemory.Share first = memory.ask(800);
        SolveMemory.Share second = memory.ask(800);
        assertThat(List.of(memory.ask(60), memory.ask(40), memory.ask(10)))
                .extracting(SolveMemory.Share::isGranted)
                .containsExactly(true, true, false);
        first.release();
        assertThat(second.isGranted()).isTrue();
    }
}
