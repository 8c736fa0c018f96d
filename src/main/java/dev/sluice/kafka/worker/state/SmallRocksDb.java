package dev.sluice.kafka.worker.state;

import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;

/** Keeps RocksDB's memory outside the heap small, where the default is about 100 MB for every store of every task. */
public final class SmallRocksDb implements RocksDBConfigSetter {
    /** Shared by all stores, and so never closed. */
    private static final Cache BLOCKS = new LRUCache(32 << 20);

    @Override
    public void setConfig(String storeName, Options options, Map<String, Object> configs) {
        options.setTableFormatConfig(((BlockBasedTableConfig) options.tableFormatConfig()).setBlockCache(BLOCKS));
        options.setWriteBufferSize(4 << 20);
    }

    @Override
    public void close(String storeName, Options options) {}
}
