package dev.sluice.groups.engine;

import java.util.Iterator;
import java.util.NoSuchElementException;

/** Solves given λ, each only when it is asked for. */
public final class LambdaList implements Iterator<Answer> {
    private final GoalSolves run;
    private final double[] lambdas;
    private int next;

    public LambdaList(GoalSolves run, double[] lambdas) {
        this.run = run;
        this.lambdas = lambdas;
    }

    @Override
    public boolean hasNext() {
        return next < lambdas.length;
    }

    @Override
    public Answer next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        return run.publish(run.solve(lambdas[next++]), null);
    }
}
