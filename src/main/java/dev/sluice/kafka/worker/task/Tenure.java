package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.worker.shared.Roster;
import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.state.StoredValues;
import java.util.Optional;

/** Tells a crash of a task's last owner from a restart or a rebalance, which must not count against its requests. */
final class Tenure {
    private static final Key KEY = Key.Kind.OWNER.key();

    private final Store store;
    private final Roster roster;
    private final Optional<Owner> last;
    private boolean claimed;

    /** The worker that runs a task's requests, and whether it has said that it is leaving. Stored. */
    record Owner(String name, String process, boolean left) implements StoredValues.Since2 {}

    Tenure(PartitionState task) {
        store = task.store;
        roster = task.services.roster();
        last = store.get(KEY, Owner.class);
    }

    /** It did not crash if it said goodbye, or is this very process, or is another worker that is still there. */
    boolean followsCrash() {
        return last.filter(owner -> owner.left
                        || owner.process.equals(roster.process)
                        || (!owner.name.equals(roster.name) && roster.isMember(owner.name)))
                .isEmpty();
    }

    void claim() {
        if (!claimed && !roster.leaving) {
            claimed = true;
            roster.claims.incrementAndGet();
            store.put(KEY, new Owner(roster.name, roster.process, false));
        }
    }

    void leaveIfAsked() {
        if (claimed && roster.leaving) {
            store.put(KEY, new Owner(roster.name, roster.process, true));
            close();
        }
    }

    void close() {
        if (claimed) {
            claimed = false;
            roster.claims.decrementAndGet();
        }
    }
}
