package dev.sluice.kafka.worker.input;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;

/** Why a batch or a request is refused. It ends in a receipt. */
public final class Rejection extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final int LONGEST_QUOTE = 300;

    /** The receipt's code. */
    public enum Code {
        INVALID,
        LIMIT_EXCEEDED,
        TOO_LARGE,
        BATCH_EXPIRED,
        AFTER_BATCH_FAILED,
        NO_DATA,
        NO_RESULT,
        NOT_FOLLOWED,
        STREAM_DELETED,
        SOLVE_FAILED
    }

    public final Code code;

    public Rejection(Code code, String cause) {
        super(cause, null, false, false);
        this.code = code;
    }

    public static Rejection invalid(String cause) {
        return new Rejection(Code.INVALID, cause);
    }

    public static void checkLimit(Settings settings, Setting limit, long amount, String what) {
        if (amount > settings.number(limit)) {
            throw new Rejection(
                    Code.LIMIT_EXCEEDED,
                    "%s is %d, more than the %d that %s allows"
                            .formatted(what, amount, settings.number(limit), limit.key()));
        }
    }

    public static void checkMemory(Settings settings, long bytes, String what) {
        if (bytes > settings.solveBytes()) {
            throw new Rejection(
                    Code.TOO_LARGE,
                    "%s would need about %d MB, more than the %d MB of %s; raise it, or the heap that it defaults from"
                            .formatted(what, bytes >> 20, settings.solveBytes() >> 20, Setting.SOLVE_MEMORY_MB.key()));
        }
    }

    public static String quote(String usersText) {
        return "'" + shortened(usersText) + "'";
    }

    public static String shortened(String usersText) {
        return usersText.codePointCount(0, usersText.length()) <= LONGEST_QUOTE
                ? usersText
                : usersText.substring(0, usersText.offsetByCodePoints(0, LONGEST_QUOTE)) + "…";
    }
}
