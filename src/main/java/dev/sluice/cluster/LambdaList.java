package dev.sluice.cluster;

import java.util.Iterator;
import java.util.NoSuchElementException;

/** Solves given λ, each only when it is asked for. */
final class LambdaList implements Iterator<Clustering> {
    private final GoalSolves run;
    private final double[] lambdas;
    private int next;

    LambdaList(GoalSolves run, double[] lambdas) {
        this.run = run;
        this.lambdas = lambdas;
    }

    @Override
    public boolean hasNext() {
        return next < lambdas.length;
    }

    @Override
    public Clustering next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        return run.publish(run.solve(lambdas[next++]), null);
    }
}
