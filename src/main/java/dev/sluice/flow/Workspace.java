package dev.sluice.flow;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Function;

/** The buffers of a run of solves, one set for each thread at work. */
public final class Workspace {
    private final Deque<Tools> idle = new ConcurrentLinkedDeque<>();

    /** One thread's set. */
    public record Tools(Sweeps sweeps, TreeRouting routing) {}

    /** Lends a set to the work. A set whose work failed may be half-filled, and is dropped. */
    public <T> T use(Function<Tools, T> work) {
        Tools spare = idle.poll();
        Tools tools = spare == null ? new Tools(new Sweeps(), new TreeRouting()) : spare;
        T result = work.apply(tools);
        tools.sweeps.unload();
        idle.push(tools);
        return result;
    }
}
