package dev.sluice.worker;

import org.apache.kafka.streams.processor.api.ProcessorContext;

/** One life of one Kafka Streams task: its state, and its share of the worker's cache and counts. */
final class Task {
    final Services services;
    final Store store;
    final Outbox outbox;
    final Receipts receipts;
    final PointLog points;
    final Tracks tracks;
    private int streams;

    Task(Services services, ProcessorContext<String, Outgoing> context) {
        this.services = services;
        store = new Store(context.getStateStore(Store.NAME));
        outbox = new Outbox(context);
        receipts = new Receipts(store, outbox, services);
        points = new PointLog(store);
        tracks = new Tracks(store);
        streams = store.scan(Key.Kind.HEAD.key(), Head.class).size();
        services.streams().addAndGet(streams);
    }

    StreamCache.Entry cached(String stream) {
        return services.cache().get(this, stream);
    }

    void cache(String stream, StreamCache.Entry entry) {
        services.cache().put(this, stream, entry);
    }

    void countStreams(int change) {
        streams += change;
        services.streams().addAndGet(change);
    }

    void close() {
        countStreams(-streams);
        services.cache().dropAll(this);
    }
}
