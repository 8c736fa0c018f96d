package dev.sluice.groups.select;

import dev.sluice.core.compute.Parallel;
import dev.sluice.solve.dual.Budget;
import java.util.List;
import java.util.Optional;

/** How {@code find} reads one graph's path: which level's clusters are the answer, and what becomes of the other points. */
public interface Rule {
    /** Fewer points than this are strays, and no group. Small tables make do with the root of their size. */
    int LEAST_GROUP = 8;

    /** With less in its cores, a grouping says more about attaching than about the optimum. */
    double LEAST_HELD = 0.4;

    /** What the levels offer, best first, and never nothing. Once the time is up, further levels are left out. */
    List<Candidate> rank(List<Level> levels, Budget budget);

    /** A problem in which those of a scouted candidate's groups that need a smaller λ have it, if any do. */
    default Optional<Pull> splitting(Candidate candidate, List<Level> levels, Parallel parallel) {
        return Optional.empty();
    }

    /** A problem in which the groups that are pieces of one subject fuse, if any are. */
    default Optional<Pull> joining(Candidate candidate, Parallel parallel) {
        return Optional.empty();
    }

    /** The candidate's cores, with every node but the outliers given to one. */
    Grouping attach(Candidate candidate, Parallel parallel);

    /** The merit that these groups would have as a candidate. A node in none has a negative one. */
    double merit(int[] groupOfNode, int groups, Parallel parallel);

    /** The fewest points that make a group. */
    int leastGroup();

    /** A least size of 1 leaves that to the data. */
    static int leastGroup(int leastSize, double points) {
        return leastSize > 1 ? leastSize : Math.max(2, Math.min(LEAST_GROUP, (int) Math.sqrt(points)));
    }
}
