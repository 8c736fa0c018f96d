package dev.sluice.core.graph;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A result that the project's own code can read more of than its users. {@link Labelling#of(Labelled)} has its labels, without a copy. */
public abstract class Labelled {
    final Labelling labelling;
    private final int[] attached;
    private final int[] far;

    protected Labelled(Labelling labelling, int[] attached, int[] far) {
        this.labelling = labelling;
        this.attached = attached;
        this.far = far;
    }

    /** The rows, ascending, that have a cluster but are outside its core or far from every subject: those that {@code --noise} leaves out. */
    public static int[] strays(Labelled result) {
        return IntStream.concat(Arrays.stream(result.attached), Arrays.stream(result.far))
                .sorted()
                .distinct()
                .toArray();
    }
}
