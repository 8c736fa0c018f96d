package dev.sluice.client;

import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.Findings;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.ReceiptOutcome;
import dev.sluice.wire.ReceiptSubject;
import dev.sluice.wire.SievingMetrics;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/** What has come back for one batch or request. */
final class Answer {
    private final ReceiptSubject subject;
    final String id;
    private final Consumer<Result> each;
    final Assembler assembler = new Assembler();
    private int results;

    @Nullable
    Receipt receipt;

    private Headers receiptHeaders = new RecordHeaders();

    Answer(ReceiptSubject subject, String id, Consumer<Result> each) {
        this.subject = subject;
        this.id = id;
        this.each = each.andThen(unused -> results++);
    }

    void accept(SpecificRecord message, Headers headers) {
        if (message instanceof Receipt found
                && found.getSubject() == subject
                && found.getId().equals(id)) {
            receipt = found;
            receiptHeaders = headers;
        } else if (message instanceof ClusterAssignments part
                && part.getRequestId().equals(id)) {
            assembler.add(part, headers.lastHeader(Findings.HEADER)).ifPresent(each);
        } else if (message instanceof SievingMetrics metrics
                && metrics.getRequestId().equals(id)) {
            assembler.add(metrics).ifPresent(each);
        }
    }

    /** The receipt is on another topic than the results, and can overtake them. */
    boolean isComplete() {
        return receipt != null && results >= receipt.getResults();
    }

    Receipt receipt(ReceiptOutcome wanted) {
        Receipt found = Objects.requireNonNull(receipt);
        if (found.getOutcome() != wanted) {
            throw new SluiceException(found);
        }
        return found;
    }

    /** Of the receipt of a question that was answered. */
    Map<String, byte[]> headers() {
        Receipt unused = receipt(ReceiptOutcome.FINISHED);
        Map<String, byte[]> headers = new HashMap<>();
        receiptHeaders.forEach(header -> headers.put(header.key(), header.value()));
        return headers;
    }

    byte[] header(String name) {
        byte[] found = headers().get(name);
        if (found == null) {
            throw new SluiceException("the worker is of a release that cannot answer this: upgrade it", null);
        }
        return found;
    }
}
