package dev.sluice.cluster;

import dev.sluice.groups.engine.Answer;
import dev.sluice.groups.engine.AutomaticPath;
import dev.sluice.groups.engine.CountSearch;
import dev.sluice.groups.engine.Engine;
import dev.sluice.groups.engine.GoalSolves;
import dev.sluice.groups.engine.LambdaList;
import dev.sluice.groups.engine.StableSearch;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Which solutions are wanted. */
public final class Goal {
    private final Function<Engine, Iterator<Answer>> plan;
    /** For {@link #find}, the clusters that it must have, or 0 for any number. Otherwise −1. */
    private final int findCount;

    /** With the λ of its results, as far as they are known beforehand. */
    private Goal(Function<GoalSolves, Iterator<Answer>> plan, double... lambdas) {
        this.plan = engine -> engine.solve(plan, lambdas);
        findCount = -1;
    }

    private Goal(int findCount, boolean follows) {
        plan = engine -> engine.find(findCount, follows);
        this.findCount = findCount;
    }

    /**
     * One result: the groups that the data supports best, which may be just one. Points that the optimum leaves outside
     * them are {@linkplain Clustering#attached attached} to the nearest, or are noise if they are far from all.
     */
    public static Goal find() {
        return new Goal(0, false);
    }

    /** As {@link #find()}, for this many groups. Strays do not count. */
    public static Goal find(int count) {
        Options.require(count >= 1, "clusters must be at least 1", count);
        return new Goal(count, false);
    }

    /**
     * This {@link #find} for data that has changed. It goes on from the clusterer's last answer, or from the labels of {@link
     * Clusterer#startFrom}, and keeps those groups and that λ until the case against them is clear.
     *
     * @param lambda the last answer's, or 0 if there is none
     */
    public Goal keeping(double lambda) {
        Options.require(lambda >= 0 && lambda <= GoalSolves.LARGEST_LAMBDA, "lambda must be from 0 to 1e100", lambda);
        if (findCount < 0) {
            throw new IllegalStateException("only Goal.find can keep a lambda");
        }
        return new Goal(findCount, lambda > 0);
    }

    /** One result for each λ. They are solved in ascending order, which is the fastest. */
    public static Goal lambdas(double... lambdas) {
        Options.require(lambdas.length > 0, "the number of lambdas must be at least 1", 0);
        for (double lambda : lambdas) {
            Options.require(
                    lambda >= 0 && lambda <= GoalSolves.LARGEST_LAMBDA, "lambda must be from 0 to 1e100", lambda);
        }
        double[] ascending = Arrays.stream(solvingOrder(lambdas))
                .mapToDouble(index -> lambdas[index] + 0.0)
                .toArray();
        return new Goal(run -> new LambdaList(run, ascending), ascending);
    }

    /** For each result of {@link #lambdas} in turn, the index of its λ in the list. */
    public static int[] solvingOrder(double... lambdas) {
        return IntStream.range(0, lambdas.length)
                .boxed()
                .sorted(Comparator.comparingDouble(index -> lambdas[index]))
                .mapToInt(index -> index)
                .toArray();
    }

    /** One result with this many clusters, or with the nearest count and a warning where no λ gives it. */
    public static Goal clusters(int count) {
        Options.require(count >= 1, "clusters must be at least 1", count);
        return new Goal(run -> new CountSearch(run, count), 0);
    }

    /** A path of ascending λ, from nearly unfused to fully fused. */
    public static Goal automaticPath() {
        return automaticPathAbove(0);
    }

    /** The rest of an automatic path that has reached the given λ. */
    public static Goal automaticPathAbove(double lambda) {
        return new Goal(run -> new AutomaticPath(run, lambda), lambda);
    }

    /** One result: the clustering on the path that {@link Stability} picks. */
    public static Goal mostStable() {
        return new Goal(run -> new StableSearch(run), 0);
    }

    Iterator<Answer> start(Engine engine) {
        return plan.apply(engine);
    }
}
