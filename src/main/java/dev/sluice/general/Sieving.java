package dev.sluice.general;

import dev.sluice.cluster.Options;
import dev.sluice.cluster.Status;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Solves a {@link Model} by the paper's Algorithms 1, 2 and 4; {@code DualRecovery} is Algorithm 3. The index set I is a set of
 * blocks. An interrupt ends the work with a {@link java.util.concurrent.CancellationException}.
 */
public final class Sieving {
    private static final double TOLERANCE = 1e-8;

    private final Kkt kkt;
    private final Model model;
    /** The paper's I. */
    private final BitSet sieved;

    private final double[] z;
    private double[] x;
    private Split split;
    private Status reducedStatus = Status.OPTIMAL;
    private int rounds;

    private Sieving(Kkt kkt, BitSet sieved, double[] x, double[] z) {
        this.kkt = kkt;
        model = kkt.model;
        this.sieved = sieved;
        this.x = x;
        this.z = z;
        split = splitBy(sieved);
    }

    /** A fit for each λ, in their order, by enhanced adaptive sieving to a residual of 1e-8. */
    public static List<Fit> path(Model model, double... lambdas) {
        return path(model, Options.Sieve.EAS, TOLERANCE, lambdas);
    }

    public static List<Fit> path(Model model, Options.Sieve sieve, double tolerance, double[] lambdas) {
        if (!(tolerance > 0) || !Arrays.stream(lambdas).allMatch(lambda -> lambda >= 0 && Double.isFinite(lambda))) {
            throw new IllegalArgumentException("each lambda must be a number from 0, and the tolerance above 0");
        }
        return algorithm4(model, sieve, tolerance, lambdas);
    }

    /** From the largest λ down. The first sieves every block, and each later one those that vanished at the one before. */
    private static List<Fit> algorithm4(Model model, Options.Sieve sieve, double tolerance, double[] lambdas) {
        Map<Double, Fit> fits = new HashMap<>();
        double[] x = new double[model.map().numCols];
        double[] z = new double[model.map().numRows];
        for (double lambda : Arrays.stream(lambdas)
                .boxed()
                .distinct()
                .sorted(Comparator.reverseOrder())
                .toList()) {
            Kkt kkt = new Kkt(model, lambda, tolerance);
            Sieving run =
                    new Sieving(kkt, sieve == Options.Sieve.NONE ? new BitSet() : vanishing(kkt, x), x, z.clone());
            Fit fit = sieve == Options.Sieve.EAS ? run.algorithm2() : run.algorithm1();
            fits.put(lambda, fit);
            x = fit.x();
            z = fit.dual();
        }
        return Arrays.stream(lambdas)
                .mapToObj(lambda -> Objects.requireNonNull(fits.get(lambda)))
                .toList();
    }

    /** Adaptive sieving. */
    private Fit algorithm1() {
        do {
            solveReducedProblem();
            DualRecovery.algorithm3(kkt, split, model.rowsOf(sieved), x, z);
        } while (!kkt.holds(x, z) && releaseViolations());
        return fit(z);
    }

    /** Enhanced adaptive sieving: once the objective stands still, it tries to certify x by all the blocks that vanish. */
    private Fit algorithm2() {
        double objective = Double.NaN;
        do {
            solveReducedProblem();
            double before = objective;
            objective = model.objective(x, kkt.lambda);
            if (Math.abs(objective - before) <= kkt.tolerance * Math.abs(objective)) {
                BitSet vanishing = vanishing(kkt, x);
                double[] v = z.clone();
                DualRecovery.algorithm3(kkt, splitBy(vanishing), model.rowsOf(vanishing), x, v);
                if (kkt.holds(x, v)) {
                    return fit(v);
                }
            }
            DualRecovery.algorithm3(kkt, split, model.rowsOf(sieved), x, z);
        } while (!kkt.holds(x, z) && releaseViolations());
        return fit(z);
    }

    private void solveReducedProblem() {
        BitSet others = (BitSet) sieved.clone();
        others.flip(0, z.length / model.block());
        int[] kept = model.rowsOf(others);
        ReducedProblem reduced =
                new ReducedProblem(kkt, split, Sparse.rows(model.map(), kept), x, Sparse.select(z, kept));
        reducedStatus = reduced.solve();
        x = reduced.x();
        Sparse.scatter(reduced.multiplier(), kept, z);
        rounds++;
    }

    /**
     * Takes the paper's J out of I, and returns whether there was any. Where the sieved rows are independent, one missing knot makes a
     * long run of violations, and only their peaks are taken. Any part of J keeps the proof that the rounds end.
     */
    private boolean releaseViolations() {
        double[] norms = model.norms(z);
        IntStream.range(0, norms.length).filter(block -> !sieved.get(block)).forEach(block -> norms[block] = 0);
        boolean independent = split.bound.length == sieved.cardinality() * model.block();
        IntPredicate wanted = independent ? model.peaks(norms) : block -> true;
        int[] violations = sieved.stream()
                .filter(block -> norms[block] > kkt.lambda && wanted.test(block))
                .toArray();
        if (violations.length > 0) {
            Arrays.stream(violations).forEach(sieved::clear);
            split = splitBy(sieved);
        }
        return violations.length > 0;
    }

    private Split splitBy(BitSet blocks) {
        return new Split(Sparse.rows(model.map(), model.rowsOf(blocks)));
    }

    private static BitSet vanishing(Kkt kkt, double[] x) {
        double[] norms = kkt.model.norms(Sparse.times(kkt.model.map(), x));
        double small = 10 * kkt.tolerance * Arrays.stream(norms).max().orElse(0)
                + 1e-13 * Arrays.stream(x).map(Math::abs).max().orElse(0);
        BitSet blocks = new BitSet();
        IntStream.range(0, norms.length).filter(block -> norms[block] <= small).forEach(blocks::set);
        return blocks;
    }

    private Fit fit(double[] dual) {
        Status status = kkt.holds(x, dual)
                ? Status.OPTIMAL
                : reducedStatus == Status.OPTIMAL ? Status.NUMERICAL_ERROR : reducedStatus;
        return new Fit(
                kkt.lambda,
                status,
                model.objective(x, kkt.lambda),
                x,
                dual,
                kkt.residual(x, dual),
                rounds,
                split.free.length);
    }
}
