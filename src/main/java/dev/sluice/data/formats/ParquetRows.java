package dev.sluice.data.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.jspecify.annotations.Nullable;

/** Parquet files, by Apache's own reader. */
public final class ParquetRows {
    private ParquetRows() {}

    @SuppressWarnings("ArrayRecordComponent")
    private record InMemory(byte[] bytes) implements InputFile {
        @Override
        public long getLength() {
            return bytes.length;
        }

        @Override
        public SeekableInputStream newStream() {
            ByteArrayInputStream in = new ByteArrayInputStream(bytes);
            return new DelegatingSeekableInputStream(in) {
                @Override
                public long getPos() {
                    return getLength() - in.available();
                }

                @Override
                public void seek(long position) throws IOException {
                    in.reset();
                    in.skipNBytes(position);
                }
            };
        }
    }

    public static Sheet read(byte[] bytes) {
        return read(Map.of(new InMemory(bytes), Map.of()));
    }

    /** One table from these parts, each with columns that all its rows share. They are read from the disk a row group at a time. */
    public static Sheet readFiles(Map<Path, Map<String, @Nullable Object>> parts) {
        Map<InputFile, Map<String, @Nullable Object>> files = new LinkedHashMap<>();
        parts.forEach((file, columns) -> files.put(new LocalInputFile(file), columns));
        return read(files);
    }

    private static Sheet read(Map<InputFile, Map<String, @Nullable Object>> parts) {
        Records records = new Records();
        ParquetReadOptions options = ParquetReadOptions.builder(new PlainParquetConfiguration())
                .withCodecFactory(new ParquetCodecs())
                .build();
        String index = "";
        long count = 0;
        try {
            for (InputFile part : parts.keySet()) {
                try (ParquetFileReader file = ParquetFileReader.open(part, options)) {
                    checkDeclaredSizes(file.getRowGroups(), part.getLength());
                    MessageType schema = file.getFileMetaData().getSchema();
                    index = pandasIndex(
                            file.getFileMetaData().getKeyValueMetaData().getOrDefault("pandas", "{}"));
                    String kept = index;
                    for (PageReadStore pages = file.readNextRowGroup();
                            pages != null;
                            pages = file.readNextRowGroup()) {
                        RecordReader<Object> rows = new ColumnIOFactory()
                                .getColumnIO(schema)
                                .getRecordReader(pages, new ParquetValues(schema));
                        for (long row = 0; row < pages.getRowCount(); row++) {
                            Map<Object, @Nullable Object> fields = new LinkedHashMap<>((Map<?, ?>) rows.read());
                            parts.getOrDefault(part, Map.of()).forEach(fields::putIfAbsent);
                            fields.keySet()
                                    .removeIf(name ->
                                            String.valueOf(name).startsWith("__index_level_") && !kept.equals(name));
                            records.add(++count, fields);
                        }
                    }
                }
            }
        } catch (IOException | RuntimeException | StackOverflowError e) {
            Throwable root = e;
            while (root.getCause() != null && !(root instanceof TableException)) {
                root = root.getCause();
            }
            throw root instanceof TableException own
                    ? own
                    : new TableException("the Parquet file is damaged or cut short: " + root.getMessage());
        }
        return records.sheet(index);
    }

    private static void checkDeclaredSizes(List<BlockMetaData> groups, long fileSize) {
        SizeLimit.check(groups.stream()
                .flatMap(group -> group.getColumns().stream())
                .mapToDouble(column -> column.getTotalSize() > fileSize
                        ? Double.NaN
                        : Math.max((double) column.getTotalUncompressedSize(), 4.0 * column.getValueCount()))
                .sum());
    }

    /** The column that pandas names as its one index, or no name. */
    private static String pandasIndex(String metadata) throws IOException {
        JsonNode columns = new ObjectMapper().readTree(metadata).path("index_columns");
        return columns.size() == 1 ? columns.path(0).asText() : "";
    }
}
