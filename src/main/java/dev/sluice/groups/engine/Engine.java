package dev.sluice.groups.engine;

import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Graph;
import dev.sluice.core.graph.RowChange;
import dev.sluice.core.graph.RowSet;
import dev.sluice.core.graph.RowSlots;
import dev.sluice.neighbors.embedding.Wide;
import dev.sluice.neighbors.exact.GraphRule;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A data set with all that is kept warm on it. The rows are in the graph of the paper's model, or stand apart from it while
 * {@code find} needs no such graph: it would cost wide data the square of its size.
 */
public final class Engine {
    /** A graph may take so much longer than the time limit, since without it there is nothing to give. */
    static final long GRACE_NANOS = 500_000_000;

    private Recipe recipe;
    /** At least one of these two is there, and any that is, is up to date. */
    private @Nullable DataRows data;

    private @Nullable WarmGraph model;
    /** Of the rows as they are, if find has needed it. */
    private @Nullable FindGraph wide;

    private @Nullable Following following;
    private Host host = Host.NONE;
    /** The graph of the last solve, unless that is the model's. */
    private @Nullable Supplier<Graph> solvedOn;

    private Engine(Recipe recipe, @Nullable DataRows data, @Nullable WarmGraph model) {
        this.recipe = recipe;
        this.data = data;
        this.model = model;
    }

    /** Builds the graph, unless the rows may turn out to be wide. */
    public static Engine of(DataRows rows, Recipe recipe) {
        Engine engine = new Engine(recipe, rows, null);
        if (!recipe.mayBeWide(rows.points().dimension())) {
            boolean unused = engine.model().hasGraphWithin(recipe.limitNanos());
            engine.data = null;
        }
        return engine;
    }

    public static Engine of(RowSet rows, Edges edges, Recipe recipe) {
        return new Engine(recipe, null, WarmGraph.ofEdges(rows, edges, recipe));
    }

    public static Engine behind(EngineOwner owner) {
        return owner.owned;
    }

    public void setHost(Host host) {
        this.host = host;
    }

    /** The plan's results on the paper's model, or else one for each λ that says that there was no time for a graph. */
    public Iterator<Answer> solve(Function<GoalSolves, Iterator<Answer>> plan, double[] lambdas) {
        solvedOn = null;
        boolean hasGraph = model().hasGraphWithin(recipe.limitNanos());
        setFollowing(null);
        data = Wide.hasManyCoordinates(dimension()) ? data : null;
        if (!hasGraph) {
            return Arrays.stream(lambdas)
                    .mapToObj(new GoalSolves(model(), recipe)::withoutGraph)
                    .iterator();
        }
        model = model().weighted(recipe.adaptive().orElse(false), recipe);
        return plan.apply(new GoalSolves(model, recipe));
    }

    /** A count of 0 is any. To follow is to go on from the last answer, or from the groups of {@link #startFrom}. */
    public Iterator<Answer> find(int count, boolean follows) {
        return new OneResult() {
            @Override
            Answer search() {
                try {
                    return follows && following != null && !hasOwnEdges()
                            ? follow(following, count)
                            : findAfresh(count);
                } catch (Parallel.OutOfTime e) {
                    solvedOn = null;
                    return new GoalSolves(model(), recipe).withoutGraph(0);
                }
            }
        };
    }

    public void reconfigure(Recipe changed) {
        if (model != null) {
            model = model.reconfigured(recipe, changed);
        }
        wide = recipe.findsAlike(changed) && recipe.threads() == changed.threads() ? wide : null;
        if (following != null && !(recipe.findsAlike(changed) && recipe.minSize() == changed.minSize())) {
            following.forget();
        }
        recipe = changed;
    }

    /** Either makes the whole change or, if it throws, none of it. */
    public void change(RowChange change) {
        Parallel.throwIfInterrupted();
        if (model == null && following == null && recipe.phi().isEmpty()) {
            // An automatic φ is that of the first rows.
            boolean unused = model().hasGraphWithin(recipe.limitNanos());
        }
        if (model != null) {
            model.change(change);
        }
        data = data == null ? null : data.after(change);
        wide = null;
        solvedOn = null;
        if (following != null) {
            following.note(change, count());
        }
    }

    public int count() {
        return data != null ? data.points().count() : model().rows().count();
    }

    public int dimension() {
        return data != null ? data.points().dimension() : model().rows().nodes().dimension();
    }

    public double[] row(int row) {
        return data != null ? data.points().row(row) : model().rows().point(row);
    }

    /** That of the last solve, if the rows are still those. */
    public Graph graph() {
        return solvedOn != null ? solvedOn.get() : model().graph();
    }

    /** Whether the last solve was on a graph that no other goal has. */
    public boolean solvedOnOwnGraph() {
        return solvedOn != null;
    }

    public boolean isWarm() {
        return following != null || (model != null && model.isWarm());
    }

    /** A negative label is none; −1 says that the row was in no group, and any other that it is new. */
    public void startFrom(int[] labels) {
        int[] distinct = Arrays.stream(labels)
                .filter(label -> label >= 0)
                .distinct()
                .sorted()
                .toArray();
        int[] groups = Arrays.stream(labels)
                .map(label -> label >= 0 ? Arrays.binarySearch(distinct, label) : Math.max(-2, label))
                .toArray();
        if (model != null) {
            model.startFrom(groups);
        }
        setFollowing(new Following(groups));
    }

    /** A followed find has a graph of its own, so the model's would only cost each change a second time. */
    private Answer follow(Following current, int count) {
        DataRows rows = data();
        GraphRule used = model == null ? null : model.ruleUsed();
        recipe = used == null ? recipe : recipe.pinnedTo(used);
        model = null;
        Answer answer = current.next(rows, recipe, count, host);
        solvedOn = current::graph;
        return answer;
    }

    private Answer findAfresh(int count) {
        if (wide == null && recipe.mayBeWide(dimension()) && !hasOwnEdges()) {
            wide = FindGraph.unlessNarrow(data(), recipe).orElse(null);
        }
        Supplier<FindGraph> narrow = () -> {
            FindGraph graph = FindGraph.narrow(model(), recipe);
            model = graph.model();
            return graph;
        };
        ColdFind cold = ColdFind.of(Optional.ofNullable(wide), narrow, recipe, count);
        Answer answer = cold.answer(this::data);
        solvedOn = cold.found().model().equals(model) ? null : cold.found().model()::graph;
        setFollowing(new Following(cold, answer));
        return answer;
    }

    private boolean hasOwnEdges() {
        return model != null && model.ruleUsed() == null;
    }

    private void setFollowing(@Nullable Following next) {
        if (following != null) {
            following.cancelReview();
        }
        following = next;
    }

    private DataRows data() {
        if (data == null) {
            data = DataRows.of(Objects.requireNonNull(model).rows().flat());
        }
        return data;
    }

    private WarmGraph model() {
        if (model == null) {
            DataRows rows = Objects.requireNonNull(data);
            model = WarmGraph.ofNeighbors(RowSlots.of(rows.flat()), recipe, false);
            if (following != null && model.hasGraphWithin(recipe.limitNanos())) {
                model.startFrom(following.groups());
            }
        }
        return model;
    }
}
