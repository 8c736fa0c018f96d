package dev.sluice.kafka.pipe;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The ledger's points, in the order in which they leave a window, and by the keys that brought them. All changes to them go through here. */
final class Points {
    /** The batch of a point whose deletion has not been sent. */
    static final long UNSENT = Long.MAX_VALUE;
    /** About the heap for a point, beside its texts. */
    private static final int POINT_BYTES = 500;

    /** Points that were sent and have no row, or that are on their way out. */
    final Set<String> unsettled = new HashSet<>();
    /** Those whose deletions are still to be sent. */
    final Set<String> leaving = new LinkedHashSet<>();

    private final Plan plan;
    private final Ledger ledger;
    private final NavigableMap<Ledger.Origin, String> inWindow;
    private final NavigableMap<Ledger.Origin, String> byArrival;
    private final Map<ByteBuffer, String> idsByKey = new HashMap<>();
    private long bytes;

    Points(Plan plan, Ledger ledger) {
        this.plan = plan;
        this.ledger = ledger;
        // A count of points goes by the order of reading, so that one producer's slow clock costs it no records.
        boolean byTime = plan.window().millis() > 0 || plan.window().timeColumn() != null;
        inWindow = new TreeMap<>(Comparator.comparingLong((Ledger.Origin origin) -> byTime ? origin.time() : 0)
                .thenComparingLong(Ledger.Origin::order));
        byArrival = new TreeMap<>(Comparator.comparingLong(
                        (Ledger.Origin origin) -> plan.window().timeColumn() != null ? origin.time() : 0)
                .thenComparingLong(Ledger.Origin::arrival));
        ledger.origins.all().forEach(this::index);
    }

    static byte[] digest(byte[] key) {
        try {
            return Arrays.copyOf(MessageDigest.getInstance("SHA-256").digest(key), 16);
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError(e);
        }
    }

    Ledger.@Nullable Origin get(String id) {
        return ledger.origins.get(id);
    }

    /** With an id column: the point that a key with this digest last brought, unless another key has brought it since. */
    @Nullable
    String idOf(byte[] digest) {
        return idsByKey.get(ByteBuffer.wrap(digest));
    }

    /** Null forgets the point. */
    void put(String id, Ledger.@Nullable Origin origin) {
        Ledger.Origin old = ledger.origins.get(id);
        if (old != null) {
            inWindow.remove(old, id);
            byArrival.remove(old, id);
            unsettled.remove(id);
            leaving.remove(id);
            bytes -= bytes(id, old);
            if (old.key() != null) {
                idsByKey.remove(ByteBuffer.wrap(old.key()), id);
            }
        }
        ledger.origins.put(id, origin);
        if (origin != null) {
            index(id, origin);
        }
    }

    void leave(String id, Ledger.Left why) {
        Ledger.Origin origin = Objects.requireNonNull(get(id));
        put(
                id,
                (plan.fields().idColumn() != null && why == Ledger.Left.DELETED ? origin.withoutKey() : origin)
                        .in(UNSENT, why));
    }

    /** The point that must leave the window next, if any must. */
    Optional<String> overdue() {
        Map.Entry<Ledger.Origin, String> oldest = inWindow.firstEntry();
        Plan.Window window = plan.window();
        return oldest != null
                        && ((window.points() > 0 && inWindow.size() > window.points())
                                || (window.millis() > 0
                                        && oldest.getKey().time() < ledger.progress().clock - window.millis()))
                ? Optional.of(oldest.getValue())
                : Optional.empty();
    }

    /** By their first records, or by the time column if there is one. */
    Iterable<Map.Entry<Ledger.Origin, String>> newestFirst() {
        return byArrival.descendingMap().entrySet();
    }

    /** About the heap that the pipe needs for them. */
    long bytes() {
        return bytes;
    }

    private void index(String id, Ledger.Origin origin) {
        if (plan.window().isSet() && origin.left() == null && origin.batch() > ledger.progress().staleBatch) {
            inWindow.put(origin, id);
        }
        byArrival.put(origin, id);
        if (origin.left() != null || ledger.members.get(id) == null) {
            unsettled.add(id);
        }
        if (origin.batch() == UNSENT) {
            leaving.add(id);
        }
        if (plan.fields().idColumn() != null && origin.key() != null) {
            idsByKey.put(ByteBuffer.wrap(origin.key()), id);
        }
        bytes += bytes(id, origin);
    }

    private static long bytes(String id, Ledger.Origin origin) {
        return POINT_BYTES
                + 2L * id.length()
                + (origin.key() == null ? 0 : origin.key().length)
                + (origin.text() == null ? 0 : origin.text().length())
                + (origin.parts() == null
                        ? 0
                        : origin.parts().values().stream()
                                .mapToLong(String::length)
                                .sum());
    }
}
