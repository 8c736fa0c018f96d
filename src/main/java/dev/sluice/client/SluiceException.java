package dev.sluice.client;

import dev.sluice.wire.Receipt;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A call that did not succeed. The message says why, and what to do. */
public final class SluiceException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient @Nullable Receipt receipt;

    SluiceException(String message, @Nullable Throwable cause) {
        super(message, cause);
        receipt = null;
    }

    SluiceException(Receipt receipt) {
        super(
                receipt.getCode() == null
                        ? "the request ended as " + receipt.getOutcome()
                        : "rejected (" + receipt.getCode() + "): " + receipt.getCause());
        this.receipt = receipt;
    }

    /** The worker's receipt, if it was the worker that refused. */
    public Optional<Receipt> receipt() {
        return Optional.ofNullable(receipt);
    }
}
