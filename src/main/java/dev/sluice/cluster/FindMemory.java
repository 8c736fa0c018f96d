package dev.sluice.cluster;

import dev.sluice.find.Candidate;
import dev.sluice.find.Scout;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What {@link FindSearch} keeps from one search for the next. */
final class FindMemory {
    /** What the last complete search for a count, or for any, came to. */
    record Found(int count, Candidate answer, List<Clustering.Alternative> alternatives) {}

    @Nullable
    Found found;
    /** Rows added and removed since then. */
    long changedRows;
    /** The scouted path of the data as it is, so that asking for another count need not walk it again. */
    Scout.@Nullable Walk walk;

    void rowsChanged(int count) {
        changedRows += count;
        walk = null;
    }
}
