package dev.sluice.core.graph;

/** A result whose labels the project's own code can read through {@link Labelling#of(Labelled)}, without copying them. */
public abstract class Labelled {
    final Labelling labelling;

    protected Labelled(Labelling labelling) {
        this.labelling = labelling;
    }
}
