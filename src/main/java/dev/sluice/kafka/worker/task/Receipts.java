package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.worker.input.Address;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.state.Key;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.state.StreamHeader;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.ReceiptSubject;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Sends each batch's and request's one receipt, and remembers for a while that it did, so that repeats are ignored. */
final class Receipts {
    private static final int FORGOTTEN_AT_ONCE = 5000;

    private final Store store;
    private final Outbox outbox;
    private final Services services;
    private long forgottenUpTo;

    /** A receipt that was sent. Stored. */
    record Seen(String stream, ReceiptSubject subject, String id, ReceiptOutcome outcome, long time) {}

    Receipts(Store store, Outbox outbox, Services services) {
        this.store = store;
        this.outbox = outbox;
        this.services = services;
    }

    static Receipt of(String stream, ReceiptSubject subject, String id, ReceiptOutcome outcome) {
        return new Receipt(stream, subject, id, outcome, null, null, 0L, 0, 0);
    }

    static Receipt rejected(String stream, ReceiptSubject subject, String id, Rejection rejection) {
        return new Receipt(
                stream, subject, id, ReceiptOutcome.REJECTED, rejection.code.name(), rejection.getMessage(), 0L, 0, 0);
    }

    Optional<ReceiptOutcome> outcome(String stream, ReceiptSubject subject, String id) {
        return store.get(seenKey(stream, subject, id), Seen.class).map(Seen::outcome);
    }

    void send(Receipt receipt) {
        send(receipt, Map.of());
    }

    /** Throws a {@link Rejection} if the headers make it too large. */
    void send(Receipt receipt, Map<String, byte[]> headers) {
        StreamHeader head = StreamHeader.read(store, receipt.getStreamId());
        receipt.setVersion(head.version());
        receipt.setPoints(head.points());
        if (!headers.isEmpty()) {
            services.checkSizes(
                    head.stream(),
                    List.of(services.encode(services.topics().receipts(), receipt)
                            .with(headers)));
        }
        send(receipt, new Address(head.stream(), receipt.getSubject(), receipt.getId()), headers);
    }

    /** Rejects a message whose ids are too long to store or to send back whole, unless that has been done. */
    void refuse(Address address, Rejection flaw) {
        Address digest = address.digest();
        if (outcome(digest.stream(), digest.subject(), digest.id()).isEmpty()) {
            send(
                    rejected(
                            Rejection.shortened(address.stream()),
                            address.subject(),
                            Rejection.shortened(address.id()),
                            flaw),
                    digest,
                    Map.of());
        }
    }

    private void send(Receipt receipt, Address remembered, Map<String, byte[]> headers) {
        Seen seen = new Seen(
                remembered.stream(), remembered.subject(), remembered.id(), receipt.getOutcome(), outbox.now());
        store.put(seenKey(seen.stream, seen.subject, seen.id), seen);
        store.put(expiryKey(seen), seen);
        Outgoing message =
                services.encode(services.topics().receipts(), receipt).with(headers);
        if (!services.takes(receipt.getStreamId(), message)) {
            receipt.setStreamId(Rejection.shortened(receipt.getStreamId()));
            receipt.setId(Rejection.shortened(receipt.getId()));
            receipt.setCause(receipt.getCause() == null ? null : Rejection.shortened(receipt.getCause()));
            message = services.encode(services.topics().receipts(), receipt);
        }
        outbox.send(receipt.getStreamId(), message);
        services.telemetry().count(receipt);
    }

    void forgetOld() {
        long cutoff = outbox.now() - TimeUnit.HOURS.toMillis(services.settings().number(Setting.DEDUPLICATION_HOURS));
        if (cutoff <= forgottenUpTo) {
            return;
        }
        Key expiries = Key.Kind.EXPIRY.key();
        List<Seen> old = store.range(expiries.and(forgottenUpTo), expiries.and(cutoff), Seen.class, FORGOTTEN_AT_ONCE);
        for (Seen seen : old) {
            store.delete(seenKey(seen.stream, seen.subject, seen.id));
            store.delete(expiryKey(seen));
            forgottenUpTo = seen.time;
        }
    }

    private static Key seenKey(String stream, ReceiptSubject subject, String id) {
        return Key.Kind.SEEN.of(stream).and(subject.name()).and(id);
    }

    private static Key expiryKey(Seen seen) {
        return Key.Kind.EXPIRY
                .key()
                .and(seen.time)
                .and(seen.stream)
                .and(seen.subject.name())
                .and(seen.id);
    }
}
