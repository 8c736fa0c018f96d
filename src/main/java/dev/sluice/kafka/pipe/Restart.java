package dev.sluice.kafka.pipe;

/** The pipe cannot go on as it is, and begins again from what it has committed. */
final class Restart extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Restart(String reason) {
        super(reason);
    }
}
