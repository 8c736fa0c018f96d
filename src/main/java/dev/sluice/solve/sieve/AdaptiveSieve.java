package dev.sluice.solve.sieve;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.dual.Budget;
import dev.sluice.solve.problem.Dual;
import dev.sluice.solve.problem.DualityGap;
import dev.sluice.solve.problem.Problem;
import dev.sluice.solve.problem.Solution;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The sieving loops for one λ. The set I is held as the partition into its components. */
final class AdaptiveSieve {
    /** Rounds in which I may grow. After them it only shrinks, so the paper's proof of termination applies. */
    private static final int MERGING_ROUNDS = 16;

    private static final int MOST_EFFORT = 8;
    /** A reduction that keeps more than this share of the nodes saves less than the rounds cost. */
    private static final double LEAST_REDUCTION = 0.3;

    private final Problem problem;
    private final Dual dual;
    private final Method method;
    private final Budget budget;
    private final Parallel parallel;
    private final Recovery recovery;
    private final List<Round> rounds = new ArrayList<>();
    private @Nullable Solution best;

    /** What the gap is taken to be before any is known: only the solution at a smaller λ is likely to need one round. */
    private double firstGap;
    /** Whether recovery has changed the dual since the last candidate was certified. */
    private boolean dualChanged;

    private @Nullable Partition lastReducedBy;
    private @Nullable Partition lastCutBy;
    private int[] lastCut = {};
    private double passes;
    private long reducedNanos;

    /** A reduced problem's solution, on the full graph. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Candidate(Solution solution, int[] cutEdges) {}

    /** The trail is the Z of the λ before, as in {@link SweepRecovery}. */
    AdaptiveSieve(Problem problem, Dual dual, double[] trail, Method method, Budget budget) {
        this.problem = problem;
        this.dual = dual;
        this.method = method;
        this.budget = budget;
        parallel = budget.parallel();
        recovery = method.nullSpaceRecovery() ? new NullSpaceRecovery() : new SweepRecovery(method.tolerance(), trail);
    }

    /** Where I⁰ comes from. */
    enum Origin {
        /** A first dual. */
        COLD,
        /** A solution of other data, at a larger λ, or from elsewhere. */
        WARM,
        /** The solution at a smaller λ that has been reviewed, so that its fusions need no second review. */
        BELOW
    }

    /** The start is I⁰, which only a sieve needs. */
    Outcome solve(@Nullable Partition start, Origin origin, long startNanos) {
        long began = System.nanoTime();
        firstGap = origin == Origin.BELOW ? 0 : 1;
        Solution solution;
        if (start == null || method.sieving() == Method.Sieving.NONE) {
            solution = direct();
        } else if (method.sieving() == Method.Sieving.PLAIN) {
            solution = algorithm1(start);
        } else if (method.nullSpaceRecovery()) {
            solution = algorithm2(start);
        } else {
            solution = origin == Origin.BELOW ? mergingSieve(start) : reviewed(mergingSieve(start));
        }
        long recoveryNanos = System.nanoTime() - began - reducedNanos;
        return new Outcome(
                solution, origin != Origin.COLD, List.copyOf(rounds), passes, startNanos, reducedNanos, recoveryNanos);
    }

    /** Algorithm 1, AS: solve with I fused, recover the dual on I, remove the violations J from I, and repeat. */
    private Solution algorithm1(Partition start) {
        Partition fused = start;
        while (worthReducing(fused)) {
            Candidate candidate = solveReduced(fused, false);
            Partition next = recoverOrSplit(candidate, fused);
            if (finished()) {
                return best(candidate.solution());
            }
            fused = next;
        }
        return direct();
    }

    /**
     * Algorithm 2, EAS: as Algorithm 1, but once the objective stops falling it first tries to certify the solution on
     * Ĩ, all the edges that the solution fuses.
     */
    private Solution algorithm2(Partition start) {
        Partition fused = start;
        double lastObjective = Double.POSITIVE_INFINITY;
        while (worthReducing(fused)) {
            Candidate candidate = solveReduced(fused, false);
            Solution found = candidate.solution();
            if (!finished() && Math.abs(lastObjective - found.objective()) <= found.allowedGap(method.tolerance())) {
                certifyOnAllFused(candidate);
            }
            Partition next = recoverOrSplit(candidate, fused);
            if (finished()) {
                return best(found);
            }
            lastObjective = found.objective();
            fused = next;
        }
        return direct();
    }

    /**
     * The default EAS: every round recovers on Ĩ. While the objective falls it also sieves from Ĩ, so I grows as well as
     * shrinks and the reduced problems stay small. After that I only shrinks, and in the end Algorithm 2 takes over.
     */
    private Solution mergingSieve(Partition start) {
        Partition fused = start;
        double lastObjective = Double.POSITIVE_INFINITY;
        // A cluster that must split can shatter in recovery, and the next round fuses most of it again.
        boolean coarse = false;
        for (int round = 0; round < MERGING_ROUNDS && (coarse || worthReducing(fused)); round++) {
            Candidate candidate = solveReduced(fused, true);
            Solution found = candidate.solution();
            Partition next = recover(candidate, found.clusters(), Math.min(round, MOST_EFFORT / 2));
            if (finished()) {
                return best(found);
            }
            coarse = worthReducing(found.clusters());
            boolean falling = lastObjective - found.objective() > found.allowedGap(method.tolerance());
            Partition before = fused;
            fused = falling ? next : next.intersect(fused);
            if (!falling && fused.count() == before.count() && round >= MOST_EFFORT / 2) {
                break;
            }
            lastObjective = found.objective();
        }
        return algorithm2(fused);
    }

    /** Sieves again from the pieces of any fusion that was taken on trust and has no slack. The reduced problem then decides it. */
    private Solution reviewed(Solution certified) {
        Partition trusted = lastReducedBy;
        if (trusted == null || !method.settlesDoubts() || !certified.meets(method.tolerance()) || budget.exhausted()) {
            return certified;
        }
        Optional<Partition> pieces = Doubts.of(problem, certified)
                .loosePieces(problem, trusted, dual, parallel)
                .filter(AdaptiveSieve::worthReducing);
        if (pieces.isEmpty()) {
            return certified;
        }
        best = null;
        Solution again = mergingSieve(pieces.get());
        return again.meets(method.tolerance()) ? again : certified;
    }

    /** The solver on the full problem: I is empty. */
    private Solution direct() {
        long began = System.nanoTime();
        lastReducedBy = null;
        Solution solution = method.sieving() == Method.Sieving.NONE
                ? method.solver().solve(problem, dual, method.tolerance(), budget)
                : ReducedSolve.settled(problem, dual, method, method.tolerance(), budget);
        rounds.add(new Round(problem.nodeCount(), problem.edges().count(), 0, 0));
        reducedNanos += System.nanoTime() - began;
        return best(solution);
    }

    static boolean worthReducing(Partition fused) {
        return fused.count() <= LEAST_REDUCTION * fused.labels().length;
    }

    private Candidate solveReduced(Partition fused, boolean merging) {
        long began = System.nanoTime();
        lastReducedBy = fused;
        int[] cut = cutOf(fused);
        Contraction contraction = new Contraction(problem, fused, cut, dual, parallel);
        Problem reduced = contraction.problem();
        Dual multiplier = Dual.projected(reduced, contraction.startingMultiplier(), parallel);
        Solution found = ReducedSolve.meanwhile(
                !merging ? 0 : best == null ? firstGap : best.relativeGap(), reduced, multiplier, method, budget);
        contraction.extend(multiplier.z(), found.clusters().labels(), merging, dual);
        rounds.add(new Round(
                fused.count(), reduced.edges().count(), problem.edges().count() - cut.length, 0));
        reducedNanos += System.nanoTime() - began;
        Solution solution =
                DualityGap.certify(problem, fused.merge(found.clusters()), found.centroids(), cut, dual, parallel);
        best(solution);
        dualChanged = false;
        return new Candidate(solution, cut);
    }

    /** The edges outside I. A round's last partition is mostly the next round's first. */
    @SuppressWarnings("ReferenceEquality")
    private int[] cutOf(Partition fused) {
        if (fused != lastCutBy) {
            lastCutBy = fused;
            lastCut = problem.edges().cut(fused, parallel);
        }
        return lastCut;
    }

    /** Recovers on I with growing effort until the solution is certified or J splits a component. */
    private Partition recoverOrSplit(Candidate candidate, Partition fused) {
        for (int effort = 0; effort <= MOST_EFFORT && !finished(); effort++) {
            Partition next = recover(candidate, fused, effort);
            if (next.count() > fused.count()) {
                return next;
            }
        }
        return finished() ? fused : Partition.singletons(problem.nodeCount());
    }

    /** The early certificate. It must not disturb the dual from which J is found if it fails. */
    private void certifyOnAllFused(Candidate candidate) {
        Dual saved = new Dual(dual.z().clone(), dual.flow().clone());
        attempt(candidate, candidate.solution().clusters(), 1);
        if (!finished()) {
            dual.copyFrom(saved);
        }
    }

    /** Recovers within the given components, and returns them without the violations. */
    private Partition recover(Candidate candidate, Partition components, int effort) {
        if (finished()) {
            return components;
        }
        Recovery.Attempt attempt = attempt(candidate, components, effort);
        if (finished()) {
            return components;
        }
        Partition next = attempt.withoutViolations();
        int[] labels = components.labels();
        int violations = 0;
        for (int edge : cutOf(next)) {
            violations += labels[problem.edges().from()[edge]]
                            == labels[problem.edges().to()[edge]]
                    ? 1
                    : 0;
        }
        rounds.set(rounds.size() - 1, rounds.get(rounds.size() - 1).withViolations(violations));
        return next;
    }

    private Recovery.Attempt attempt(Candidate candidate, Partition components, int effort) {
        Solution before = dualChanged ? recertify(candidate) : candidate.solution();
        dualChanged = true;
        double excess = before.gap() - before.allowedGap(method.tolerance());
        Recovery.Attempt attempt = recovery.recover(problem, components, dual, excess, effort, budget);
        passes += attempt.passes();
        best(recertify(candidate));
        return attempt;
    }

    private Solution recertify(Candidate candidate) {
        Solution solution = candidate.solution();
        return DualityGap.certify(
                problem, solution.clusters(), solution.centroids(), candidate.cutEdges(), dual, parallel);
    }

    private Solution best(Solution found) {
        best = best == null ? found : best.orBetter(found);
        return best;
    }

    private boolean finished() {
        return (best != null && best.meets(method.tolerance())) || budget.exhausted();
    }
}
