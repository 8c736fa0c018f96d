package dev.sluice.core.graph;

import java.util.Arrays;

/** Directions and places as points in space, where the straight distance ranks pairs as the angle between them does. */
public final class Sphere {
    private static final double EARTH_RADIUS_KM = 6371.0088;

    private Sphere() {}

    /** The vector at length 1. */
    public static double[] direction(double[] vector) {
        double largest = Arrays.stream(vector).map(Math::abs).max().orElse(0);
        if (largest == 0) {
            throw new IllegalArgumentException(
                    "all its coordinates are 0, so it has no direction for the cosine metric");
        }
        double length = Math.sqrt(Arrays.stream(vector)
                .map(value -> value / largest * (value / largest))
                .sum());
        return Arrays.stream(vector)
                .map(value -> value / largest / length + 0.0)
                .toArray();
    }

    /** In kilometres from the Earth's centre. */
    public static double[] place(double latitude, double longitude) {
        if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 360)) {
            throw new IllegalArgumentException(
                    latitude + ", " + longitude + " is no latitude within ±90 and longitude within ±360");
        }
        // Each place has one spelling, at the poles and the date line too.
        double east = Math.toRadians(longitude - 360 * Math.floor(longitude / 360 + 0.5));
        double ring = Math.abs(latitude) == 90 ? 0 : EARTH_RADIUS_KM * Math.cos(Math.toRadians(latitude));
        return new double[] {
            ring * Math.cos(east) + 0.0,
            ring * Math.sin(east) + 0.0,
            EARTH_RADIUS_KM * Math.sin(Math.toRadians(latitude)) + 0.0
        };
    }

    /** The latitude and longitude of the place above a point in space. */
    public static double[] degrees(double[] point) {
        return new double[] {
            Math.toDegrees(Math.atan2(point[2], Math.hypot(point[0], point[1]))),
            Math.toDegrees(Math.atan2(point[1], point[0]))
        };
    }

    /** The way over the surface between two places that are so far apart in space. */
    public static double arc(double chord) {
        return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, chord / 2 / EARTH_RADIUS_KM));
    }
}
