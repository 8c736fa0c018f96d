package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.wire.Codec;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** The records of the next transaction. */
final class Outbox {
    final Codec codec;
    private final List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    private int deadLetters;

    Outbox(Codec codec) {
        this.codec = codec;
    }

    void send(ProducerRecord<byte[], byte[]> record) {
        records.add(record);
    }

    /** Keyed as a client keys it, so that a stream's messages stay in order. */
    void send(String topic, String stream, @Nullable Long time, SpecificRecord message) {
        send(new ProducerRecord<>(topic, null, time, stream.getBytes(UTF_8), codec.encode(topic, message)));
    }

    void sendDeadLetter(ProducerRecord<byte[], byte[]> letter) {
        deadLetters++;
        send(letter);
    }

    boolean isEmpty() {
        return records.isEmpty();
    }

    /** Together with the ledger's changes. Returns the number of dead letters. */
    int commit(KafkaProducer<byte[], byte[]> producer, Ledger ledger) {
        records.addAll(ledger.changes());
        producer.beginTransaction();
        // A send that fails makes the commit fail.
        records.forEach(record -> {
            Future<?> unused = producer.send(record);
        });
        producer.commitTransaction();
        records.clear();
        int letters = deadLetters;
        deadLetters = 0;
        return letters;
    }
}
