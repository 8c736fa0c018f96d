package dev.sluice.solve.dual;

import java.lang.ref.SoftReference;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Function;

/** The buffers of a run of solves, one set for each thread at work. Idle ones give way when the heap is tight. */
public final class Workspace {
    private final Deque<SoftReference<Tools>> idle = new ConcurrentLinkedDeque<>();

    /** One thread's set. */
    public record Tools(Sweeps sweeps, TreeRouting routing) {}

    /** Lends a set to the work. A set whose work failed may be half-filled, and is dropped. */
    public <T> T use(Function<Tools, T> work) {
        SoftReference<Tools> kept = idle.poll();
        Tools spare = kept == null ? null : kept.get();
        Tools tools = spare == null ? new Tools(new Sweeps(), new TreeRouting()) : spare;
        T result = work.apply(tools);
        tools.sweeps.unload();
        idle.push(new SoftReference<>(tools));
        return result;
    }
}
