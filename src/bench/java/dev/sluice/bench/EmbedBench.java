package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.core.compute.Vectors;
import dev.sluice.core.graph.Matrix;
import dev.sluice.data.embed.Embedder;
import dev.sluice.data.embed.TableEmbedder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Utils;

/** The built-in model: its rate beside Python's ONNX Runtime, and its vectors and clusters beside those of the reference data. */
public record EmbedBench(Bench bench, Path python) {
    private static final List<String> SETS = List.of("banking", "hwu", "tweets", "stackoverflow", "agnews");
    private static final List<String> TIMED_SETS = List.of("banking", "agnews");
    private static final int TIMED_TEXTS = 2000;
    private static final int PEER_BATCH = 16;

    public void run() throws IOException {
        Bench wide = bench.beside("wide");
        if (wide.labels(SETS.get(0) + ".labels").isEmpty()) {
            return;
        }
        bench.console()
                .print("%-14s %8s %15s %18s", "texts a second", "Sluice", "Python, singly", "Python, in batches");
        for (String set : TIMED_SETS) {
            rates(set, texts(wide, set).stream().distinct().limit(TIMED_TEXTS).toList());
        }
        bench.console().print("%-14s %13s %9s %17s", "set", "median cosine", "index", "reference's index");
        for (String set : SETS) {
            Matrix own = embed(texts(wide, set));
            Matrix given = wide.table(set + ".npy").orElseThrow();
            int[] truth = wide.labels(set + ".labels").orElseThrow();
            double[] cosines = IntStream.range(0, own.count())
                    .mapToDouble(row -> Vectors.dot(own.row(row), given.row(row)))
                    .toArray();
            bench.console()
                    .print(
                            "%-14s %13.3f %9.3f %17.3f",
                            set, Bench.quantile(cosines, 0.5), index(own, truth), index(given, truth));
        }
    }

    private void rates(String set, List<String> texts) throws IOException {
        Path folder = Files.createTempDirectory("sluice-bench");
        try {
            List<String> peer = List.of(
                    python.toString(),
                    "-c",
                    Bench.script("embed_peer.py"),
                    unpacked("all-minilm-l6-v2-q.onnx", folder),
                    unpacked("all-minilm-l6-v2-q-tokenizer.json", folder),
                    Files.write(folder.resolve("texts"), texts).toString(),
                    String.valueOf(Runtime.getRuntime().availableProcessors()));
            Bench.warmUp(() -> embed(texts).count());
            double[] seconds = Bench.medians(
                    bench.fewRuns(),
                    List.of(
                            () -> Bench.seconds(() -> embed(texts)),
                            () -> seconds(peer, 1),
                            () -> seconds(peer, PEER_BATCH)));
            bench.console()
                    .print(
                            "%-14s %8.0f %15.0f %18.0f",
                            set, texts.size() / seconds[0], texts.size() / seconds[1], texts.size() / seconds[2]);
        } finally {
            Utils.delete(folder.toFile());
        }
    }

    /** Not a number if the peer is not installed. */
    private static double seconds(List<String> peer, int batch) {
        ProcessBuilder builder =
                new ProcessBuilder(peer.toArray(String[]::new)).redirectError(ProcessBuilder.Redirect.DISCARD);
        builder.command().add(String.valueOf(batch));
        try {
            return Double.parseDouble(
                    new String(builder.start().getInputStream().readAllBytes(), UTF_8));
        } catch (IOException | NumberFormatException e) {
            return Double.NaN;
        }
    }

    private static String unpacked(String resource, Path folder) throws IOException {
        try (InputStream in = Embedder.class.getResourceAsStream("/" + resource)) {
            Files.copy(Objects.requireNonNull(in), folder.resolve(resource));
        }
        return folder.resolve(resource).toString();
    }

    private static List<String> texts(Bench wide, String set) throws IOException {
        return Files.readAllLines(wide.data().resolve(set + ".txt"));
    }

    /** With an embedder of its own, which has seen none of the texts. */
    private static Matrix embed(List<String> texts) {
        try (Embedder embedder = Embedder.builtIn()) {
            return new TableEmbedder(embedder, unused -> {}).vectors(texts);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private static double index(Matrix points, int[] truth) {
        return RandIndex.adjusted(
                Clusterer.of(points.doubles(), Options.defaults())
                        .solve(Goal.find())
                        .next()
                        .labels(),
                truth);
    }
}
