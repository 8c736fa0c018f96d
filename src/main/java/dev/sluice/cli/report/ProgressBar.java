package dev.sluice.cli.report;

import dev.sluice.core.compute.Activity;
import java.io.PrintWriter;
import java.util.OptionalDouble;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Supplier;

/** A line on the terminal that shows long work going on. Anywhere else, and for short work, it shows nothing. */
public final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 24;
    private static final int DELAY_MS = 700;
    private static final String ERASE = "\r\u001B[K";

    private final PrintWriter err;
    private final Supplier<String> work;
    private final Supplier<OptionalDouble> share;
    private final int total;
    private final long began = System.nanoTime();
    private final Timer timer = new Timer("sluice-progress", true);
    private int done;
    private int ticks;
    private boolean closed;

    /** A total of 0 is unknown. */
    public ProgressBar(Console console, String work, int total) {
        this(console, () -> work, OptionalDouble::empty, total);
    }

    /** Shows the phase that a computation is in, and how far that has come. */
    public ProgressBar(Console console, Activity activity) {
        this(console, activity::phase, activity::share, 0);
    }

    private ProgressBar(Console console, Supplier<String> work, Supplier<OptionalDouble> share, int total) {
        this.share = share;
        err = console.err();
        this.work = work;
        this.total = total;
        if (Boolean.getBoolean("sluice.terminal")) {
            TimerTask redraw = new TimerTask() {
                @Override
                public void run() {
                    draw();
                }
            };
            timer.schedule(redraw, DELAY_MS, 150);
        }
    }

    /** Counts one item, and lets it print on a clean line. */
    public synchronized void advance(Runnable print) {
        done++;
        print(print);
    }

    public synchronized void print(Runnable print) {
        erase();
        print.run();
    }

    @Override
    public synchronized void close() {
        closed = true;
        timer.cancel();
        erase();
    }

    private void erase() {
        if (ticks > 0) {
            err.print(ERASE);
            err.flush();
        }
    }

    private synchronized void draw() {
        if (closed) {
            return;
        }
        int at = ticks++ % (WIDTH - 2);
        OptionalDouble reached = total > 1 ? OptionalDouble.of((double) Math.min(done, total) / total) : share.get();
        String bar = reached.isPresent() ? "#".repeat((int) (WIDTH * reached.getAsDouble())) : " ".repeat(at) + "###";
        String count = total > 1
                ? done + "/" + total + ", "
                : reached.isPresent() ? (int) (100 * reached.getAsDouble()) + "%, " : done > 0 ? done + " done, " : "";
        long seconds = (System.nanoTime() - began) / 1_000_000_000;
        err.print(ERASE + work.get() + " [" + bar + " ".repeat(WIDTH - bar.length()) + "] " + count + seconds + " s");
        err.flush();
    }
}
