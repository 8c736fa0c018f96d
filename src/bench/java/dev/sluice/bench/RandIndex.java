package dev.sluice.bench;

import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How well two labellings agree: 1 if they are the same partition, and about 0 by chance. */
public final class RandIndex {
    private RandIndex() {}

    public static double adjusted(int[] first, int[] second) {
        int n = first.length;
        double both = pairs(n, row -> (long) first[row] << 32 ^ second[row]);
        double inFirst = pairs(n, row -> (long) first[row]);
        double inSecond = pairs(n, row -> (long) second[row]);
        double expected = inFirst * inSecond / (n * (n - 1.0) / 2);
        double most = (inFirst + inSecond) / 2;
        return most > expected ? (both - expected) / (most - expected) : 1;
    }

    private static double pairs(int n, IntFunction<Long> key) {
        return IntStream.range(0, n)
                .mapToObj(key)
                .collect(Collectors.groupingBy(k -> k, Collectors.counting()))
                .values()
                .stream()
                .mapToDouble(count -> count * (count - 1.0) / 2)
                .sum();
    }
}
