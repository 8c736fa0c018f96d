package dev.sluice.cluster;

/** Walks the automatic path and returns to its most stable λ. */
final class StableSearch extends OneResult {
    private final Run run;

    StableSearch(Run run) {
        this.run = run;
    }

    @Override
    Clustering search() {
        Stability stability = new Stability();
        for (AutomaticPath path = new AutomaticPath(run, 0); path.hasNext(); ) {
            Trial trial = path.step();
            stability.add(trial.lambda(), trial.sizes());
        }
        String warning = run.mayGoOn()
                ? null
                : "the time limit ended the path early, so a more stable clustering may lie beyond it";
        return run.publish(run.solve(stability.mostStableLambda()), warning);
    }
}
