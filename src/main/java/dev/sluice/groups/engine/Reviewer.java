package dev.sluice.groups.engine;

import java.util.concurrent.RunnableFuture;

/** Whoever gives the reviews of a followed {@code find} their thread and their memory, and hears how they end. */
public interface Reviewer {
    /** The library's: one review at a time in the whole process. A failure is logged as a warning. */
    Reviewer DEFAULT = review -> ReviewThread.SHARED.offer(review, ending -> {
        if (ending.failure() != null) {
            System.getLogger(Reviewer.class.getName())
                    .log(System.Logger.Level.WARNING, "A review of followed groups failed", ending.failure());
        }
    });

    /** Starts the review, or returns false if it cannot now. It is then offered again with a later update. */
    boolean offer(RunnableFuture<?> review);
}
