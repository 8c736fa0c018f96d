package dev.sluice.data.features;

import dev.sluice.cluster.Options;
import dev.sluice.core.graph.Sphere;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a table's values become a point. It is fixed by a {@link Survey}, and then serves any further row. Stored by a pipe, under
 * its components' names.
 *
 * @param features none if the values are the point
 */
public record Encoding(List<Feature> features, Options.Metric metric) {
    /** What a column gives. */
    public enum Form {
        NUMBER,
        /** The inverse hyperbolic sine of the value over the knee: a logarithm that also serves 0 and below. */
        LOG,
        /** A coordinate for each level, of which there are as many as the knee says. */
        LEVELS,
        /** Three coordinates in space, with the longitude in the column that the knee names. */
        PLACE
    }

    /**
     * One column's coordinates: (form(value) − centre) / scale.
     *
     * @param step the resolution over which a value is spread, or 0
     * @param code what stands for a missing value, if anything does
     * @param lastCode where several whole numbers do, the one at the other end of their run
     */
    public record Feature(
            int column,
            Form form,
            double knee,
            double centre,
            double scale,
            double step,
            @Nullable Double code,
            @Nullable Double lastCode) {
        Feature scaled(double mean, double deviation, double resolution) {
            return new Feature(column, form, knee, mean, deviation, resolution, code, lastCode);
        }

        Feature withCodes(double first, double last) {
            return new Feature(column, form, knee, centre, scale, step, first, first == last ? null : last);
        }

        boolean isCode(double value) {
            return code != null && (code == value || (lastCode != null && (value - code) * (value - lastCode) <= 0));
        }

        /** In words, or empty. */
        String codes() {
            return code == null ? "" : (lastCode == null ? "" : Codes.digits(lastCode) + " to ") + Codes.digits(code);
        }

        boolean lacks(double[] values) {
            return Double.isNaN(values[column]) || isCode(values[column]);
        }

        double shaped(double value) {
            double ratio = Math.abs(value) / knee;
            return form == Form.LOG
                    ? Math.signum(value)
                            * (ratio > 1e8 ? Math.log(2 * ratio) : Math.log(ratio + Math.sqrt(ratio * ratio + 1)))
                    : value;
        }

        private void write(double[] values, SplittableRandom random, DoubleConsumer point) {
            double value = values[column];
            switch (form) {
                case PLACE ->
                    Arrays.stream(Sphere.place(value, values[(int) knee])).forEach(part -> point.accept(part / scale));
                case LEVELS ->
                    IntStream.range(0, (int) knee)
                            .forEach(level -> point.accept(((value == level ? 1 : 0) + spread(random)) / scale));
                case NUMBER, LOG ->
                    point.accept(lacks(values) || scale == 0 ? 0 : (shaped(value + spread(random)) - centre) / scale);
            }
        }

        private double spread(SplittableRandom random) {
            return step * (random.nextDouble() - 0.5);
        }
    }

    /** The spreading follows from the used values alone, so a row gets the same point wherever it stands. */
    public double[] apply(double[] values) {
        if (features.isEmpty()) {
            return values;
        }
        double[] used = new double[values.length];
        for (Feature feature : features) {
            used[feature.column] = values[feature.column];
            if (feature.form == Form.PLACE) {
                used[(int) feature.knee] = values[(int) feature.knee];
            }
        }
        SplittableRandom random = new SplittableRandom(Arrays.hashCode(used));
        DoubleStream.Builder point = DoubleStream.builder();
        features.forEach(feature -> feature.write(values, random, point));
        return point.build().toArray();
    }

    /** A copy, in which each code for a missing value is NaN. */
    double[] withoutCodes(double[] values) {
        double[] known = values.clone();
        features.stream()
                .filter(feature -> feature.lacks(values))
                .forEach(feature -> known[feature.column] = Double.NaN);
        return known;
    }

    /** Whether the point depends on this one of the values. */
    public boolean uses(int column) {
        return features.isEmpty()
                || features.stream()
                        .anyMatch(feature ->
                                feature.column == column || (feature.form == Form.PLACE && feature.knee == column));
    }
}
