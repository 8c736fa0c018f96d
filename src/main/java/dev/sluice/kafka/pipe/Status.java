package dev.sluice.kafka.pipe;

import dev.sluice.kafka.protocol.TrackedMap;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a pipe says of itself: in its log, in its {@code sluice_pipe_*} metrics, and on its page. */
final class Status {
    private static final Logger LOG = LoggerFactory.getLogger(Pipe.class);
    private static final long REPEAT_NANOS = TimeUnit.MINUTES.toNanos(1);
    /** From this share of a limit on, the pipe warns. */
    static final double NEARLY_FULL = 0.7;

    final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    final Counter records;
    final Counter deadLetters;
    final Counter missed;
    final Counter spikes;

    /** Null until the state has been read. */
    volatile @Nullable Ledger ledger;

    volatile boolean leads;
    /** Whether it has brought the tables in step with its state. */
    volatile boolean isInStep;
    /** Sums of the source's offsets. */
    volatile long end;

    volatile long applied;

    private final Counter repairs;
    private final Set<String> said = ConcurrentHashMap.newKeySet();
    private final Map<String, Long> warnedAt = new ConcurrentHashMap<>();
    private final Map<Concern, String> concerns = new ConcurrentSkipListMap<>();
    private volatile double fill;

    /** What can hold a pipe up, or make its answer poor, for a while. */
    enum Concern {
        KAFKA,
        WORKER,
        SERVICE,
        RECORDS,
        REFUSALS,
        LIMITS
    }

    Status(String stream) {
        registry.config().commonTags("stream", stream);
        records = counter("sluice.pipe.records", "Records that were read for the first time");
        deadLetters = counter("sluice.pipe.dead.letters", "Records that could not be used");
        missed = counter("sluice.pipe.missed.records", "Offsets that passed their retention before they were read");
        spikes = counter("sluice.pipe.spikes", "Spikes that were told");
        repairs = counter("sluice.pipe.repairs", "Times that something around the pipe had changed, and was mended");
        gauge("sluice.pipe.active", "1 in the copy that works", () -> leads ? 1 : 0);
        gauge("sluice.pipe.waiting", "1 while it waits for Kafka, a worker or a service", () -> isHeldUp() ? 1 : 0);
        gauge("sluice.pipe.lag", "Records of the source that the stream does not have yet", this::lag);
        gauge("sluice.pipe.points", "Rows of the members", () -> size(read -> read.members));
        gauge("sluice.pipe.clusters", "Rows of the clusters", () -> size(read -> read.clusters));
        gauge("sluice.pipe.fill.ratio", "The largest share of any limit that the stream takes", () -> leads ? fill : 0);
        gauge(
                "sluice.pipe.refusing",
                "1 while most records cannot be used",
                () -> concerns.containsKey(Concern.REFUSALS) ? 1 : 0);
        new JvmMemoryMetrics().bindTo(registry);
    }

    long lag() {
        return leads ? Math.max(0, end - applied) : 0;
    }

    boolean isHeldUp() {
        return Stream.of(Concern.KAFKA, Concern.WORKER, Concern.SERVICE).anyMatch(concerns::containsKey);
    }

    List<String> concerns() {
        return List.copyOf(concerns.values());
    }

    /** It is logged when it begins or has another cause, and each minute after. */
    void raise(Concern concern, String text) {
        String before = concerns.put(concern, text);
        if (before == null
                || (concern != Concern.REFUSALS && !before.replaceAll("\\d", "").equals(text.replaceAll("\\d", "")))) {
            warnedAt.remove(concern.name());
        }
        warn(concern.name(), text);
    }

    void clear(Concern concern) {
        if (concerns.remove(concern) != null) {
            LOG.info("No longer a concern: {}", concern);
        }
    }

    /** At most one a minute of each kind. */
    void warn(String kind, String text) {
        Long last = warnedAt.get(kind);
        if (last == null || System.nanoTime() - last > REPEAT_NANOS) {
            warnedAt.put(kind, System.nanoTime());
            LOG.warn("{}", text);
        }
    }

    void sayOnce(String text) {
        if (said.add(text)) {
            LOG.warn("{}", text);
        }
    }

    void mended(String what) {
        repairs.increment();
        LOG.warn("Mended: {}", what);
    }

    void filled(double share) {
        fill = share;
        if (share < NEARLY_FULL) {
            clear(Concern.LIMITS);
        } else {
            raise(
                    Concern.LIMITS,
                    String.format(
                            Locale.ROOT,
                            "The stream takes %.0f%% of what max.points, max.stream.mb or the memory allow, and the pipe stops at 100%%; give it a smaller --window-points, or raise the limit",
                            100 * share));
        }
    }

    /** What held the last leader up says nothing of the next. */
    void rest() {
        leads = false;
        isInStep = false;
        concerns.keySet().removeIf(concern -> concern != Concern.KAFKA);
    }

    private int size(Function<Ledger, TrackedMap<String, ?>> part) {
        Ledger read = ledger;
        return read == null || !leads ? 0 : part.apply(read).all().size();
    }

    private Counter counter(String name, String description) {
        return Counter.builder(name).description(description).register(registry);
    }

    private void gauge(String name, String description, Supplier<Number> value) {
        Gauge.builder(name, value).description(description).register(registry);
    }
}
