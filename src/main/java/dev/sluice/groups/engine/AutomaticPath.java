package dev.sluice.groups.engine;

import java.util.Iterator;
import java.util.NoSuchElementException;

/** Raises λ geometrically until all is fused, in longer strides where nothing happens. */
public final class AutomaticPath implements Iterator<Answer> {
    /** Every point is pulled by all its edges, so fusing begins well below the typical edge's own λ. */
    private static final double FIRST_SHARE = 0.05;

    private static final double RATIO = 1.5;
    private static final double LONGEST_RATIO = 4;
    private static final int MOST_STEPS = 120;

    private final GoalSolves run;
    private double lambda;
    private double ratio = RATIO;
    private int lastCount = -1;
    private int steps;
    private boolean ended;

    public AutomaticPath(GoalSolves run, double reached) {
        this.run = run;
        lambda = reached;
    }

    @Override
    public boolean hasNext() {
        return !ended;
    }

    @Override
    public Answer next() {
        SolvedLambda trial = step();
        return run.publish(trial, run.mayGoOn() || trial.groups() == 1 ? null : "the time limit ended the path early");
    }

    private SolvedLambda step() {
        if (ended) {
            throw new NoSuchElementException();
        }
        lambda = GoalSolves.rounded(lambda > 0 ? lambda * ratio : FIRST_SHARE * run.typicalLambda());
        SolvedLambda trial = run.solve(lambda);
        ratio = trial.groups() == lastCount ? Math.min(LONGEST_RATIO, ratio * RATIO) : RATIO;
        lastCount = trial.groups();
        ended = run.isLast(trial) || ++steps == MOST_STEPS;
        return trial;
    }
}
