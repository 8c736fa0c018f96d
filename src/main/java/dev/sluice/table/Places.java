package dev.sluice.table;

import dev.sluice.graph.Sphere;
import dev.sluice.stream.Scaling;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The two columns of a table that are a latitude and a longitude. */
record Places(int latitude, int longitude) {
    private static final Pattern WORDS = Pattern.compile("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})");

    /** Known by their names, where there is just one of each and their values can be degrees. */
    static Optional<Places> in(Table table) {
        int[] latitudes = named(table, "lat|latitude|breitengrad|latitud", 90);
        int[] longitudes = named(table, "lon|lng|long|longitude|längengrad|longitud", 360);
        return latitudes.length == 1 && longitudes.length == 1 && latitudes[0] != longitudes[0]
                ? Optional.of(new Places(latitudes[0], longitudes[0]))
                : Optional.empty();
    }

    /** The points with the three coordinates of a place in space for these two. Together they weigh as two scaled columns do. */
    double[][] amongOthers(double[][] points, double[][] scaled, double[] weights) {
        double[][] inSpace = Arrays.stream(points)
                .map(point -> Sphere.place(point[latitude], point[longitude]))
                .toArray(double[][]::new);
        double spread = Math.sqrt(Arrays.stream(Scaling.of(inSpace, weights).deviations())
                        .map(deviation -> deviation * deviation)
                        .sum()
                / 2);
        return IntStream.range(0, points.length)
                .mapToObj(row -> DoubleStream.concat(
                                Arrays.stream(inSpace[row]).map(value -> spread > 0 ? value / spread : 0),
                                IntStream.range(0, scaled[row].length)
                                        .filter(k -> k != latitude && k != longitude)
                                        .mapToDouble(k -> scaled[row][k]))
                        .toArray())
                .toArray(double[][]::new);
    }

    private static int[] named(Table table, String words, double largest) {
        return IntStream.range(0, table.columns().size())
                .filter(column -> WORDS.splitAsStream(table.columns().get(column))
                        .anyMatch(word -> word.toLowerCase(Locale.ROOT).matches(words)))
                .filter(column -> Arrays.stream(table.points()).noneMatch(point -> Math.abs(point[column]) > largest))
                .toArray();
    }
}
