package dev.sluice.cluster;

import java.util.Iterator;
import java.util.NoSuchElementException;

/** A search that solves many λ and yields one result. */
abstract class OneResult implements Iterator<Clustering> {
    private boolean done;

    abstract Clustering search();

    @Override
    public final boolean hasNext() {
        return !done;
    }

    @Override
    public final Clustering next() {
        if (done) {
            throw new NoSuchElementException();
        }
        done = true;
        return search();
    }
}
