package dev.sluice.neighbors.embedding;

/** What the shape of a data set says about whether it is <em>wide</em>, as embeddings and images are. {@link WideGraph#of} decides. */
public final class Wide {
    /** Data is wide if so many principal components leave much of its variance unexplained. */
    static final int NARROW = 16;

    /** Past so many costly points nothing else can be afforded, whatever the data is like. */
    private static final int LARGE = 20_000;

    private Wide() {}

    /** Whether these are too many coordinates for a reader to take one by one, or for a tree to search. */
    public static boolean hasManyCoordinates(int dimension) {
        return dimension > NARROW;
    }

    /** Whether a solve on all the coordinates takes far more memory than one on a few. */
    public static boolean isCostly(int dimension) {
        return dimension > 2 * NARROW;
    }

    /** Whether so many distinct points are wide, whatever their values. */
    public static boolean isCertain(int points, int dimension) {
        return points > LARGE && isCostly(dimension);
    }
}
