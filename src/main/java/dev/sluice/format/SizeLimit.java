package dev.sluice.format;

/** How far a file may expand, or say that it will. Each reader counts with one of these before it takes the memory. */
final class SizeLimit {
    private static final long MOST_BYTES =
            Math.min(2_000L << 20, Runtime.getRuntime().maxMemory() / 3);
    /** What a cell of text takes beside its characters. */
    static final int CELL_BYTES = 50;

    private long taken;

    static void check(double bytes) {
        if (!(bytes >= 0 && bytes <= MOST_BYTES)) {
            throw new TableException("the file expands past the limit of " + (MOST_BYTES >> 20)
                    + " MB, which is a third of the heap and at most 2000 MB; JAVA_OPTS=-Xmx… sets the heap");
        }
    }

    void take(long bytes) {
        taken += bytes;
        check((double) taken);
    }
}
