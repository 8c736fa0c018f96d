package dev.sluice.data.formats;

import java.io.IOException;
import java.io.InputStream;

/** How far a file may expand, or say that it will. Each reader counts with one of these before it takes the memory. */
public final class SizeLimit {
    private static final long MOST_BYTES =
            Math.min(2_000L << 20, Runtime.getRuntime().maxMemory() / 3);
    /** What a cell of text takes beside its characters. */
    public static final int CELL_BYTES = 50;

    private long taken;

    /** For delimited text that is about to be cut into cells, which may take most of the heap: nothing else is held meanwhile. */
    public static void checkCells(byte[] text) {
        long cells = 0;
        for (byte character : text) {
            cells += character == '\n'
                    ? 3
                    : character == ',' || character == ';' || character == '\t' || character == '|' ? 1 : 0;
        }
        if (CELL_BYTES * (double) cells > 0.8 * Runtime.getRuntime().maxMemory()) {
            check(Double.POSITIVE_INFINITY);
        }
    }

    public static void check(double bytes) {
        if (!(bytes >= 0 && bytes <= MOST_BYTES)) {
            throw new TableException("the file expands past the limit of " + (MOST_BYTES >> 20)
                    + " MB, which is a third of the heap and at most 2000 MB; JAVA_OPTS=-Xmx… sets the heap");
        }
    }

    /** Reads compressed content to its end, and keeps none of it. */
    public static int measure(InputStream in) throws IOException {
        byte[] buffer = new byte[1 << 16];
        int size = 0;
        for (int count = 0; count >= 0; count = in.read(buffer)) {
            size += count;
            check(size);
        }
        return size;
    }

    /** For a pipe, whose length is not known. */
    public static byte[] readAll(InputStream in) throws IOException {
        byte[] bytes = in.readNBytes((int) MOST_BYTES + 1);
        check(bytes.length);
        return bytes;
    }

    public void take(long bytes) {
        taken += bytes;
        check((double) taken);
    }
}
