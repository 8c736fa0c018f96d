package dev.sluice.data.features;

import dev.sluice.core.graph.Sphere;
import dev.sluice.data.formats.Sheet;
import dev.sluice.data.table.Scaling;
import dev.sluice.data.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The two columns of a table that are a latitude and a longitude. */
record Places(int latitude, int longitude) {
    /** Known by their names, where there is just one of each and their values can be degrees. */
    static Optional<Places> in(Table table) {
        if (table.isEmbedding()) {
            return Optional.empty();
        }
        int[] latitudes = named(table, "lat|latitude|breitengrad|latitud", 90);
        int[] longitudes = named(table, "lon|lng|long|longitude|längengrad|longitud", 360);
        return latitudes.length == 1 && longitudes.length == 1 && latitudes[0] != longitudes[0]
                ? Optional.of(new Places(latitudes[0], longitudes[0]))
                : Optional.empty();
    }

    boolean has(Encoding.Feature feature) {
        return feature.column() == latitude || feature.column() == longitude;
    }

    /** The three coordinates of a place in space. Together they weigh as two scaled columns do. */
    Encoding.Feature feature(double[][] sample) {
        double[][] inSpace = Arrays.stream(sample)
                .filter(point -> !Double.isNaN(point[latitude] + point[longitude]))
                .map(point -> Sphere.place(point[latitude], point[longitude]))
                .toArray(double[][]::new);
        double spread = inSpace.length == 0
                ? 0
                : Math.sqrt(Arrays.stream(Scaling.of(inSpace, new double[0]).deviations())
                                .map(deviation -> deviation * deviation)
                                .sum()
                        / 2);
        return new Encoding.Feature(
                latitude, Encoding.Form.PLACE, longitude, 0, spread > 0 ? spread : 1, 0, null, null);
    }

    private static int[] named(Table table, String words, double largest) {
        List<String> names = table.columns();
        return IntStream.range(0, names.size())
                .filter(column -> Sheet.words(names.get(column)).stream().anyMatch(word -> word.matches(words)))
                .filter(column -> IntStream.range(0, table.matrix().count())
                        .noneMatch(row -> Math.abs(table.matrix().row(row)[column]) > largest))
                .toArray();
    }
}
