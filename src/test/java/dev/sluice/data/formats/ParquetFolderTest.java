package dev.sluice.data.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.data.table.Formats;
import io.airlift.compress.lz4.Lz4Compressor;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ParquetFolderTest {
    @TempDir
    Path folder;

    @Test
    void hivesFoldersAreColumnsAlsoBehindALink() throws IOException {
        part("table/store=1/city=S%C3%A3o+P%2F", 1);
        part("table/store=__HIVE_DEFAULT_PARTITION__/city=Oslo", 2);
        part("table/_temporary", 3);
        assertThat(rows(Files.createSymbolicLink(folder.resolve("link"), folder.resolve("table"))))
                .containsExactly(List.of("p", "1", "0", "1", "São+P/"), List.of("p", "2", "0", "", "Oslo"));
    }

    @Test
    void deltasLogSaysWhichFilesAreLive() throws IOException {
        part("a b", 1);
        part("c", 2);
        commit(0, "{'protocol': {}}\n{'add': {'path': 'a%20b/points.parquet'}}");
        commit(
                1,
                "{'remove': {'path': 'a%20b/points.parquet'}}\n{'add': {'path': 'c/points.parquet', 'partitionValues': {'k': '5'}}}");
        assertThat(rows(folder)).containsExactly(List.of("p", "2", "0", "5"));

        for (String action : List.of(
                "{'add': {'path': 'c/points.parquet', 'deletionVector': {}}}",
                "{'add': {'path': '../points.parquet'}}",
                "{'metaData': {'configuration': {'delta.columnMapping.mode': 'name'}}}")) {
            commit(2, action);
            assertThatThrownBy(() -> rows(folder)).hasMessageContaining("a Delta table");
        }
        Files.delete(commit(0, ""));
        assertThatThrownBy(() -> rows(folder)).hasMessageContaining("every commit");
    }

    @Test
    void aBlockOfHadoopsLz4MayHaveSeveralChunks() throws IOException {
        byte[] page = new byte[3000];
        new Random(1).nextBytes(page);
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(packed);
        byte[] chunk = new byte[2000];
        for (int from = 0; from < page.length; from += 1000) {
            if (from != 1000) {
                out.writeInt(from == 0 ? 2000 : 1000);
            }
            int length = new Lz4Compressor().compress(page, from, 1000, chunk, 0, chunk.length);
            out.writeInt(length);
            out.write(chunk, 0, length);
        }
        assertThat(new ParquetCodecs()
                        .getDecompressor(CompressionCodecName.LZ4)
                        .decompress(BytesInput.from(packed.toByteArray()), page.length)
                        .toInputStream()
                        .readAllBytes())
                .isEqualTo(page);
    }

    private void part(String within, double x) throws IOException {
        FilesMade.parquet(Files.createDirectories(folder.resolve(within)), new double[][] {{x, 0}});
    }

    private Path commit(int version, String actions) throws IOException {
        return Files.writeString(
                Files.createDirectories(folder.resolve("_delta_log")).resolve("%020d.json".formatted(version)),
                actions.replace('\'', '"'));
    }

    private static List<List<String>> rows(Path table) throws IOException {
        return Formats.readParquet(table).orElseThrow().data().stream()
                .map(Sheet.Row::cells)
                .toList();
    }
}
