package dev.sluice.solver;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Consumer;

/** The sweep buffers of a run of solves, one set for each thread at work. */
public final class Workspace {
    private final Deque<Sweeps> idle = new ConcurrentLinkedDeque<>();

    /** Lends a set to the work. A set whose work failed may be half-filled, and is dropped. */
    public void use(Consumer<Sweeps> work) {
        Sweeps sweeps = take();
        work.accept(sweeps);
        idle.push(sweeps);
    }

    Sweeps take() {
        Sweeps sweeps = idle.poll();
        return sweeps == null ? new Sweeps() : sweeps;
    }

    void giveBack(Sweeps sweeps) {
        idle.push(sweeps);
    }
}
