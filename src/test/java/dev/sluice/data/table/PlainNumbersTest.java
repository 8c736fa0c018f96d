package dev.sluice.data.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PlainNumbersTest {
    private static final String[] ODD = {
        "", "NA", "1e", "1.2.3", "--1", "01", "1e999", "\"1\"", " 1", "1,5", "x", ".", "+.5", "5.", "-0", "1e-400",
        "\n", "1;2", "e5", "0x1p3", "1d"
    };

    @Test
    @Tag("slow")
    void whatItReadsTheFullReaderReadsAlike() {
        Random random = new Random(1);
        int read = 0;
        for (int trial = 0; trial < 150; trial++) {
            byte[] bytes = table(random).getBytes(UTF_8);
            Optional<Table> quick = PlainNumbers.read(bytes, TableOptions.DETECT);
            if (quick.isPresent()) {
                read++;
                Table full = TableReader.readAnyhow(bytes, "", TableOptions.DETECT);
                assertThat(quick.get().points()).isDeepEqualTo(full.points());
                assertThat(List.of(
                                quick.get().ids(),
                                quick.get().columns(),
                                quick.get().notices()))
                        .isEqualTo(List.of(full.ids(), full.columns(), full.notices()));
            }
        }
        assertThat(read).isBetween(40, 140);
    }

    private static String table(Random random) {
        int width = 1 + random.nextInt(3);
        String delimiter = String.valueOf(",\t ;".charAt(random.nextInt(4)));
        String format = List.of("%.18e", "%.3f", "%s", "%.0f").get(random.nextInt(4));
        int oddCell = random.nextInt(2 * 240 * width);
        List<String> lines = new ArrayList<>();
        if (random.nextBoolean()) {
            lines.add(String.join(delimiter, List.of("a", "b", "c").subList(0, width)));
        }
        for (int row = 0; row < 240; row++) {
            lines.add(IntStream.range(row * width, (row + 1) * width)
                    .mapToObj(cell -> cell == oddCell
                            ? ODD[random.nextInt(ODD.length)]
                            : String.format(Locale.ROOT, format, 100 * random.nextGaussian()))
                    .collect(Collectors.joining(delimiter)));
        }
        return String.join(random.nextBoolean() ? "\n" : "\r\n", lines) + (random.nextBoolean() ? "\n" : "");
    }
}
