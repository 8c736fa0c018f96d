package dev.sluice.kafka.dataset;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PagedListTest {
    @Test
    void editsAreThoseOfAPlainListAndAreFoundAgain() {
        Random random = new Random(1);
        PagedList<Object> list = new PagedList<>();
        List<Object> plain = new ArrayList<>();
        for (int step = 0; step < 60; step++) {
            PagedList<Object> earlier = list;
            for (int edit = random.nextInt(3); edit >= 0; edit--) {
                int run = random.nextInt(1 + plain.size());
                int length = random.nextInt(700);
                double share = Math.pow(random.nextDouble(), 8) / 2;
                int[] removed = IntStream.range(0, plain.size())
                        .filter(at -> (at >= run && at < run + length) || random.nextDouble() < share)
                        .toArray();
                List<Object> added = Stream.generate(Object::new)
                        .limit(random.nextInt(4) * 500L)
                        .toList();
                list = list.edited(removed, added);
                for (int at = removed.length - 1; at >= 0; at--) {
                    plain.remove(removed[at]);
                }
                plain.addAll(added);
            }
            assertThat(list.equals(plain)).isTrue();
            Set<Object> now = list.stream().collect(Collectors.toSet());
            assertThat(list.removedFrom(earlier))
                    .isEqualTo(IntStream.range(0, earlier.size())
                            .filter(at -> !now.contains(earlier.get(at)))
                            .toArray());
        }
    }
}
