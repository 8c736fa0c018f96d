package dev.sluice.core.compute;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PagedIntsTest {
    @Test
    void editsAreThoseOfAPlainArrayAndLeaveTheOriginalAlone() {
        Random random = new Random(1);
        int[] plain = IntStream.range(0, 700).toArray();
        PagedInts paged = PagedInts.of(plain.length, slot -> slot);
        for (int step = 0; step < 100; step++) {
            int[] before = plain;
            int[] now = Arrays.copyOf(before, before.length + random.nextInt(60));
            Arrays.fill(now, before.length, now.length, PagedInts.EMPTY);
            PagedInts.Edit edit = paged.edit(now.length);
            int start = random.nextInt(now.length);
            boolean empties = random.nextBoolean();
            for (int slot = start; slot < Math.min(now.length, start + 600); slot += 1 + step % 7) {
                int value = empties ? PagedInts.EMPTY : random.nextInt(3);
                assertThat(edit.set(slot, value)).isEqualTo(now[slot]);
                now[slot] = value;
            }
            PagedInts next = edit.done();
            int[] filled = IntStream.range(0, now.length)
                    .filter(slot -> now[slot] >= 0)
                    .toArray();
            int[] ranks = IntStream.range(0, filled.length)
                    .filter(rank -> random.nextInt(50) == 0)
                    .toArray();
            int[] slots = Arrays.stream(ranks).map(rank -> filled[rank]).toArray();
            assertThat(next.values())
                    .isEqualTo(Arrays.stream(now).filter(value -> value >= 0).toArray());
            assertThat(paged.values())
                    .isEqualTo(Arrays.stream(before).filter(value -> value >= 0).toArray());
            assertThat(next.slotsAt(ranks)).isEqualTo(slots);
            assertThat(next.ranks(slots)).isEqualTo(ranks);
            assertThat(next.changedSince(paged))
                    .isEqualTo(IntStream.range(0, now.length)
                            .filter(slot -> now[slot] != (slot < before.length ? before[slot] : PagedInts.EMPTY))
                            .toArray());
            plain = now;
            paged = next;
        }
    }
}
