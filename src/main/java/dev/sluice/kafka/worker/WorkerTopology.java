package dev.sluice.kafka.worker;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.shared.GroupCommit;
import dev.sluice.kafka.worker.state.InternalTopics;
import dev.sluice.kafka.worker.state.SmallRocksDb;
import dev.sluice.kafka.worker.state.Store;
import dev.sluice.kafka.worker.task.Outgoing;
import dev.sluice.kafka.worker.task.Services;
import dev.sluice.kafka.worker.task.StreamProcessor;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** Input topics → {@link Router} → an internal topic keyed by stream → {@link StreamProcessor} → output topics. */
final class WorkerTopology {
    /** A broker drops the connection at a request over its socket.request.max.bytes, which is 100 MiB by default. */
    private static final int LARGEST_RECORD = 100_000_000;
    /** Kafka Streams' default for the routed topic. A record must fit in a segment. */
    private static final int SEGMENT = 50 << 20;

    private WorkerTopology() {}

    static Topology build(Services services) {
        StreamsBuilder builder = new StreamsBuilder();
        builder.addStateStore(store(InternalTopics.WAITING_STORE));
        // A transaction then writes each head and the tally once, however many batches it has.
        builder.addStateStore(store(Store.NAME).withCachingEnabled());
        // A record without a usable time must not be dropped, or stop the worker.
        Consumed<byte[], byte[]> input = Consumed.with(Serdes.ByteArray(), Serdes.ByteArray())
                .withTimestampExtractor(
                        (record, unused) -> record.timestamp() >= 0 ? record.timestamp() : System.currentTimeMillis());
        KStream<String, Outgoing> decoded = builder.stream(
                        List.of(services.topics().chunks(), services.topics().requests()), input)
                .process(() -> new Router(services), Named.as("router"), InternalTopics.WAITING_STORE);
        publish(decoded.filter((stream, message) -> !message.topic().equals(Router.ROUTED)));
        publish(decoded.filter((stream, message) -> message.topic().equals(Router.ROUTED))
                .mapValues(Outgoing::value)
                .repartition(Repartitioned.with(Serdes.String(), Serdes.ByteArray())
                        .withName("routed")
                        .withNumberOfPartitions(services.settings().number(Setting.PARTITIONS)))
                .process(() -> new StreamProcessor(services), Named.as("streams"), Store.NAME));
        return builder.build();
    }

    /** The configuration of the internal topics. */
    static Map<String, String> topicConfig(Settings settings) {
        Properties properties = properties(settings);
        return properties.stringPropertyNames().stream()
                .filter(key -> key.startsWith(StreamsConfig.TOPIC_PREFIX))
                .collect(Collectors.toMap(
                        key -> key.substring(StreamsConfig.TOPIC_PREFIX.length()), properties::getProperty));
    }

    static Properties properties(Settings settings) {
        // With the default max.message.bytes this stays below the 8 MiB that managed services allow.
        int largest =
                Math.min(LARGEST_RECORD, Math.max(1_048_588, settings.number(Setting.MAX_MESSAGE_BYTES) + 100_000));
        Properties properties = new Properties();
        properties.putAll(Map.ofEntries(
                Map.entry(StreamsConfig.APPLICATION_ID_CONFIG, settings.topics().workerGroup()),
                Map.entry(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2),
                Map.entry(
                        StreamsConfig.STATE_DIR_CONFIG,
                        StateFolder.root(settings).toString()),
                Map.entry(StreamsConfig.REPLICATION_FACTOR_CONFIG, settings.number(Setting.REPLICATION_FACTOR)),
                Map.entry(StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, settings.number(Setting.STANDBY_REPLICAS)),
                Map.entry(StreamsConfig.POLL_MS_CONFIG, settings.number(Setting.POLL_MS)),
                // Inputs need no merging by time, so never hold one back for another.
                Map.entry(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED),
                // A record can be 500 kB, so the default of 10,000 would call an empty disk caught up.
                Map.entry(StreamsConfig.ACCEPTABLE_RECOVERY_LAG_CONFIG, Copying.CAUGHT_UP),
                Map.entry(StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000),
                // The cache is there to merge one transaction's writes. The default of 10 MB would fill with old ones.
                Map.entry(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 1L << 20),
                Map.entry(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, SmallRocksDb.class),
                Map.entry(StreamsConfig.consumerPrefix("session.timeout.ms"), 10_000),
                Map.entry(StreamsConfig.consumerPrefix("heartbeat.interval.ms"), 500),
                Map.entry(StreamsConfig.consumerPrefix("max.poll.records"), 5000),
                // A thread polls again before it has worked off its last poll; see WorkerClients. This keeps that from
                // piling up records.
                Map.entry(StreamsConfig.BUFFERED_RECORDS_PER_PARTITION_CONFIG, 0),
                Map.entry(StreamsConfig.PRODUCTION_EXCEPTION_HANDLER_CLASS_CONFIG, SizeRefusals.class),

                // Only a backlog waits for this; see GroupCommit.
                Map.entry(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 500),
                Map.entry(StreamsConfig.producerPrefix("batch.size"), 128 << 10),
                // Fetched records wait in the heap, and the default of 50 MB for each broker would fill a small one.
                Map.entry(StreamsConfig.consumerPrefix("fetch.max.bytes"), (int)
                        Math.min(50 << 20, Runtime.getRuntime().maxMemory() / 64)),
                Map.entry(StreamsConfig.producerPrefix("linger.ms"), 5),
                // The topics set the limit: what was stored under a higher max.message.bytes may have to be written
                // again.
                Map.entry(StreamsConfig.producerPrefix("max.request.size"), LARGEST_RECORD),
                Map.entry(StreamsConfig.producerPrefix("buffer.memory"), Math.max(32L << 20, 2L * largest)),
                // Each transaction's first write waits for the last one's markers, and would back off for 100 ms.
                Map.entry(StreamsConfig.producerPrefix("retry.backoff.ms"), 5),
                Map.entry(StreamsConfig.topicPrefix("max.message.bytes"), String.valueOf(largest))));
        if (largest > SEGMENT) {
            properties.put(StreamsConfig.topicPrefix("segment.bytes"), String.valueOf(largest));
        }
        settings.kafka().forEach((key, value) -> {
            // A prefixed default would win over the user's plain key.
            properties.remove(StreamsConfig.consumerPrefix(key));
            properties.remove(StreamsConfig.producerPrefix(key));
        });
        if (settings.kafka().containsKey("cache.max.bytes.buffering")) {
            // So would the cache's newer name over its older one.
            properties.remove(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG);
        }
        properties.putAll(settings.kafka());
        String interceptors = "interceptor.classes";
        String theirs = ofMainConsumer(properties, interceptors)
                .map(names -> names + ",")
                .orElse("");
        properties.put(StreamsConfig.mainConsumerPrefix(interceptors), theirs + GroupCommit.class.getName());
        return properties;
    }

    /** What the user has set for the consumer of the input, under whichever prefix wins. */
    static Optional<String> ofMainConsumer(Properties properties, String key) {
        return Stream.of(StreamsConfig.mainConsumerPrefix(key), StreamsConfig.consumerPrefix(key), key)
                .map(properties::getProperty)
                .filter(value -> value != null && !value.isBlank())
                .findFirst();
    }

    private static StoreBuilder<KeyValueStore<Bytes, byte[]>> store(String name) {
        return Stores.keyValueStoreBuilder(Stores.persistentKeyValueStore(name), Serdes.Bytes(), Serdes.ByteArray());
    }

    private static void publish(KStream<String, Outgoing> messages) {
        Produced<String, Outgoing> produced =
                Produced.with(Serdes.String(), Serdes.serdeFrom((topic, message) -> message.value(), Outgoing::new));
        messages.to((stream, message, context) -> message.topic(), produced);
    }
}
