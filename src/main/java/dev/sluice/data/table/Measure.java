package dev.sluice.data.table;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How one of a sheet's columns becomes numbers. With this alone, further records can be read as the first ones were.
 *
 * @param width the coordinates that it gives
 * @param levels for a category, the texts that its numbers stand for
 */
public record Measure(String name, Kind kind, int width, List<String> levels) {
    /** What the numbers are. */
    public enum Kind {
        NUMBER,
        /** 1 and 0. */
        YES_NO,
        VECTOR,
        /** A level's number, or NaN for a text that is none of them. */
        CATEGORY,
        /** Seconds since 1970. */
        TIME
    }

    static Measure of(String name, Kind kind) {
        return new Measure(name, kind, 1, List.of());
    }

    /** Each coordinate's measure. */
    public static List<Measure> byCoordinate(List<Measure> measures) {
        return measures.stream()
                .flatMap(measure -> Collections.nCopies(measure.width, measure).stream())
                .toList();
    }

    Stream<String> names() {
        return kind == Kind.VECTOR
                ? IntStream.rangeClosed(1, width).mapToObj(item -> name + "[" + item + "]")
                : Stream.of(name);
    }
}
