package dev.sluice.core.compute;

import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicLong;

/** What a thread's computation is doing, for whoever watches it. Work that nobody watches reports to one that is thrown away. */
public final class Activity {
    private static final ThreadLocal<Activity> CURRENT = ThreadLocal.withInitial(Activity::new);

    private final AtomicLong done = new AtomicLong();
    private volatile String phase = "";
    private volatile long total;

    /** That of the calling thread. Helper threads must be handed it. */
    public static Activity current() {
        return CURRENT.get();
    }

    /** A total of 0 is unknown. */
    public static Activity begin(String phase, long total) {
        Activity activity = current();
        activity.phase = phase;
        activity.total = total;
        activity.done.set(0);
        return activity;
    }

    public void advance(long steps) {
        done.addAndGet(steps);
    }

    public String phase() {
        return phase;
    }

    /** From 0 to 1, or empty if the end is unknown. */
    public OptionalDouble share() {
        long all = total;
        return all > 0 ? OptionalDouble.of(Math.min(1, (double) done.get() / all)) : OptionalDouble.empty();
    }
}
