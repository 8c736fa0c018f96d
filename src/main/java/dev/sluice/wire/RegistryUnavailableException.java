package dev.sluice.wire;

/** The schema registry gave no usable answer. The same call may work later. */
public final class RegistryUnavailableException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    RegistryUnavailableException(String cause) {
        super(cause);
    }
}
