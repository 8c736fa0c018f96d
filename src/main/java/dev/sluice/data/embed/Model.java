package dev.sluice.data.embed;

import java.util.List;

/** What computes the vectors. Several threads call it at once. */
interface Model {
    String name();

    /** How many calls are worth making at once. */
    int threads();

    /** The most texts for one call. */
    int batch();

    /** One for each text, of which none is blank. */
    List<Embedding> embed(List<String> texts) throws InterruptedException;
}
