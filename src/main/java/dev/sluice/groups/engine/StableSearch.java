package dev.sluice.groups.engine;

import dev.sluice.groups.select.Level;
import dev.sluice.groups.select.Scout;
import java.util.List;

/** Scouts the path, and certifies its most stable λ. */
public final class StableSearch extends OneResult {
    private final GoalSolves run;

    public StableSearch(GoalSolves run) {
        this.run = run;
    }

    @Override
    Answer search() {
        Scout.Walk walk = run.scout();
        List<Level> levels = walk.levels();
        LastingClusters stability = new LastingClusters();
        for (int at = 0; at < levels.size(); at++) {
            int[] sizes = run.model().graph().sizes(levels.get(at).clusters());
            stability.add(levels.get(at).lambda(), sizes);
            // A level lasts until the step before the next.
            if (at + 1 < levels.size()) {
                stability.add(
                        Math.max(levels.get(at).lambda(), levels.get(at + 1).lambda() / Scout.RATIO), sizes);
            }
        }
        double lambda = stability.mostStableLambda();
        levels.stream()
                .filter(level -> level.lambda() <= lambda)
                .reduce((earlier, later) -> later)
                .filter(unused -> !run.model().isWarm())
                .ifPresent(level -> run.model().path().startFrom(level.clusters()));
        return run.publish(
                run.solve(GoalSolves.rounded(lambda)),
                walk.complete()
                        ? null
                        : "the time limit ended the path early, so a more stable clustering may lie beyond it");
    }
}
