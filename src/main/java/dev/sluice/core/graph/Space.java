package dev.sluice.core.graph;

/** For each metric, the space in which the straight distance ranks pairs as the metric does. */
public enum Space {
    EUCLIDEAN,
    COSINE,
    GEO;

    /** Throws {@link IllegalArgumentException} for a point that has no place. */
    public double[] place(double[] point) {
        return switch (this) {
            case EUCLIDEAN -> point;
            case COSINE -> Sphere.direction(point);
            case GEO -> Sphere.place(point[0], point[1]);
        };
    }

    /** The metric's own distance between points that are so far apart here: 1 − cos for cosine, and kilometres for places. */
    public double distance(double straight) {
        return switch (this) {
            case EUCLIDEAN -> straight;
            case COSINE -> straight * straight / 2;
            case GEO -> Sphere.arc(straight);
        };
    }
}
