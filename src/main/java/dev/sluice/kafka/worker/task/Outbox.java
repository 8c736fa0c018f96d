package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.worker.shared.GroupCommit;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/** A task's way out. What is sent is committed with the store writes made beside it. */
record Outbox(ProcessorContext<String, Outgoing> context) {
    void send(String stream, Outgoing message) {
        Headers headers = new RecordHeaders();
        message.headers().forEach(headers::add);
        context.forward(new Record<>(stream, message, now(), headers));
        GroupCommit.sent(context);
    }

    long now() {
        return context.currentSystemTimeMs();
    }
}
