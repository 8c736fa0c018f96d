package dev.sluice.data.embed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableReader;
import dev.sluice.testing.Processes;
import dev.sluice.testing.Samples;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BuiltInModelTest {
    @Test
    void textsAreCutIntoBertsPieces() throws IOException {
        WordPieces pieces = BuiltInModel.pieces();
        assertThat(pieces.of("Café\u200B's  EMBEDDINGS:$5\t中文 \uD83D\uDE00 [SEP] " + "x".repeat(101)))
                .containsExactly(Arrays.stream("cafe ' s em ##bed ##ding ##s : $ 5 中 文 [UNK] [ sep ] [UNK]".split(" "))
                        .mapToInt(pieces::id)
                        .toArray());
    }

    @Test
    void aTextHasOneVectorWhateverIsBesideIt() throws InterruptedException {
        List<Embedding> all = embed(List.of(
                "my parcel is late", "the delivery has not come", "reset my password", "word ".repeat(300), "\u200B"));
        assertThat(embed(List.of("my parcel is late")).get(0).vector())
                .containsExactly(all.get(0).vector());
        assertThat(cosine(all.get(0), Matrix.widened(all.get(1).vector())))
                .isGreaterThan(
                        0.2 + cosine(all.get(0), Matrix.widened(all.get(2).vector())));
        assertThat(all).extracting(Embedding::cut).containsExactly(false, false, false, true, false);
        assertThat(all.get(4)).isEqualTo(Embedding.EMPTY);
    }

    @ParameterizedTest
    @ValueSource(strings = {"banking", "stackoverflow", "agnews"})
    void theVectorsAreThoseOfTheReference(String set) throws IOException, InterruptedException {
        Matrix given = TableReader.read(Samples.shared("wide/" + set + ".npy"), TableOptions.DETECT)
                .matrix();
        List<Embedding> own =
                embed(Files.readAllLines(Samples.shared("wide/" + set + ".txt")).subList(0, 40));
        double[] cosines = IntStream.range(0, own.size())
                .mapToDouble(row -> cosine(own.get(row), given.row(row)))
                .sorted()
                .toArray();
        assertThat(cosines[cosines.length / 2]).isGreaterThan(0.98);
    }

    @Test
    void anotherScriptIsNamed() {
        try (Embedder embedder = Embedder.builtIn()) {
            assertThat(embedder.scriptNotice(List.of("где моя посылка", "не работает Wi-Fi дома", "hello", "42")))
                    .hasValueSatisfying(notice -> assertThat(notice).contains("Cyrillic", "--embed-url"));
            assertThat(embedder.scriptNotice(List.of("où est mon colis", "hello", "你好")))
                    .isEmpty();
        }
    }

    /** Java opens no connection without these classes, nor a native library without these functions. */
    @Test
    void embeddingOpensNoConnectionAndLeavesNoFile(@TempDir Path folder) throws IOException, InterruptedException {
        Path texts = Files.write(folder.resolve("a.txt"), List.of("my parcel is late", "reset my password"));
        List<String> command = Processes.sluice("find", texts.toString());
        command.addAll(1, List.of("-Xlog:class+load", "-Djava.io.tmpdir=" + folder));
        assertThat(Processes.output(new ProcessBuilder(command)))
                .contains(" ai.onnxruntime.OrtSession ")
                .doesNotContain(
                        " java.net.Socket ", " sun.nio.ch.Net ", " java.lang.ProcessImpl ", " dev.langchain4j.");
        assertThat(folder.toFile().list()).containsExactly("a.txt");
        assertThat(System.getProperty("java.class.path")).doesNotContain("djl", "langchain4j-core");
        for (String library : List.of("libonnxruntime.so", "libonnxruntime4j_jni.so")) {
            try (InputStream in = getClass().getResourceAsStream("/ai/onnxruntime/native/linux-x64/" + library)) {
                String symbols = new String(in.readAllBytes(), ISO_8859_1);
                assertThat(List.of("free", "socket", "connect", "getaddrinfo"))
                        .filteredOn(name -> symbols.contains("\0" + name + "\0"))
                        .containsExactly("free");
            }
        }
    }

    private static List<Embedding> embed(List<String> texts) throws InterruptedException {
        try (Embedder embedder = Embedder.builtIn()) {
            return embedder.embed(texts);
        }
    }

    private static double cosine(Embedding one, double[] other) {
        return Vectors.dot(Matrix.widened(one.vector()), other);
    }
}
