package dev.sluice.groups.engine;

import java.util.Iterator;
import java.util.NoSuchElementException;

/** A search that solves many λ and yields one result. */
public abstract class OneResult implements Iterator<Answer> {
    private boolean done;

    abstract Answer search();

    @Override
    public final boolean hasNext() {
        return !done;
    }

    @Override
    public final Answer next() {
        if (done) {
            throw new NoSuchElementException();
        }
        done = true;
        return search();
    }
}
