package dev.sluice.kafka.worker;

import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.errors.DefaultProductionExceptionHandler;
import org.apache.kafka.streams.errors.ErrorHandlerContext;
import org.jspecify.annotations.Nullable;

/** Tells of a record that was refused for its size. It cannot be skipped: the refusal has doomed its transaction. */
public final class SizeRefusals extends DefaultProductionExceptionHandler {
    /** The property that holds the {@link Listener}. */
    static final String LISTENER = "sluice.size.refusals";

    private @Nullable Listener listener;

    interface Listener {
        void refused(String topic, long bytes);
    }

    @Override
    public void configure(Map<String, ?> configs) {
        super.configure(configs);
        listener = (Listener) configs.get(LISTENER);
    }

    @Override
    public Response handleError(ErrorHandlerContext context, ProducerRecord<byte[], byte[]> record, Exception failure) {
        if (listener != null
                && (failure instanceof RecordTooLargeException || failure instanceof RecordBatchTooLargeException)) {
            long bytes = (long) length(record.key()) + length(record.value());
            for (Header header : record.headers()) {
                bytes += header.key().length() + length(header.value());
            }
            listener.refused(record.topic(), bytes);
        }
        return super.handleError(context, record, failure);
    }

    private static int length(byte @Nullable [] bytes) {
        return bytes == null ? 0 : bytes.length;
    }
}
