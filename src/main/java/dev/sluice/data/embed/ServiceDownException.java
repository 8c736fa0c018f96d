package dev.sluice.data.embed;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The embedding service is out of reach, overloaded or failing. No text is at fault, so the same call may be made again. */
public final class ServiceDownException extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final int LONGEST_BACKOFF_SECONDS = 16;
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);

    private final @Nullable Duration retryAfter;

    ServiceDownException(String message, @Nullable Duration retryAfter) {
        super(message);
        this.retryAfter = retryAfter;
    }

    /** The wait that the service asked for. */
    public Optional<Duration> retryAfter() {
        return Optional.ofNullable(retryAfter);
    }

    /** How long to wait, given the failures in a row before this one: as asked, up to five minutes, or else 1 s, 2 s, … 16 s. */
    public Duration pause(int earlierFailures) {
        return retryAfter == null || retryAfter.isZero()
                ? Duration.ofSeconds((long) Math.min(LONGEST_BACKOFF_SECONDS, Math.pow(2, earlierFailures)))
                : retryAfter.compareTo(LONGEST_PAUSE) < 0 ? retryAfter : LONGEST_PAUSE;
    }
}
