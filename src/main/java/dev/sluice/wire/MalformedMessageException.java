package dev.sluice.wire;

/** Bytes that are not the expected message, and never will be. The text names the cause. */
public final class MalformedMessageException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    MalformedMessageException(String cause) {
        super(cause);
    }

    static MalformedMessageException ofHeader(String name) {
        return new MalformedMessageException("the header " + name + " is not what a worker writes");
    }
}
