package dev.sluice.cli;

import dev.sluice.report.Console;
import java.io.PrintWriter;
import java.util.Timer;
import java.util.TimerTask;

/** A line on the terminal that shows long work going on. Anywhere else, and for short work, it shows nothing. */
final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 24;
    private static final int DELAY_MS = 700;
    private static final String ERASE = "\r\u001B[K";

    private final PrintWriter err;
    private final String work;
    private final int total;
    private final long began = System.nanoTime();
    private final Timer timer = new Timer("sluice-progress", true);
    private int done;
    private int ticks;
    private boolean closed;

    /** A total of 0 is unknown. */
    ProgressBar(Console console, String work, int total) {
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
    synchronized void advance(Runnable print) {
        done++;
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
        String bar = total > 1 ? "#".repeat(WIDTH * Math.min(done, total) / total) : " ".repeat(at) + "###";
        String count = total > 1 ? done + "/" + total + ", " : done > 0 ? done + " done, " : "";
        long seconds = (System.nanoTime() - began) / 1_000_000_000;
        err.print(ERASE + work + " [" + bar + " ".repeat(WIDTH - bar.length()) + "] " + count + seconds + " s");
        err.flush();
    }
}
