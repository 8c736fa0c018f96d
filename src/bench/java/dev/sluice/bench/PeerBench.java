package dev.sluice.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.cluster.Clustering;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The paper's path against CCMM, where R and its package CCMMR are installed. */
public record PeerBench(Bench bench, List<String> launcher) {
    public void run() throws IOException {
        bench.console()
                .print("peer: 46 lambdas, graph included; CCMM's gap is its objective against Sluice's dual bound");
        bench.console()
                .print(
                        "%-14s %9s %9s %10s %9s %10s %14s %7s %7s",
                        "data",
                        "new JVM s",
                        "warm s",
                        "worst gap",
                        "CCMM s",
                        "worst gap",
                        "within 1e-6",
                        "new",
                        "warm");
        Map<String, double[][]> sets = new LinkedHashMap<>();
        for (String name : List.of("mnist-10000", "moons-20000")) {
            bench.load(name + ".csv").ifPresent(points -> sets.put(name, points));
        }
        sets.put("moons-200000", HalfMoons.points(200_000, 1));
        for (Map.Entry<String, double[][]> set : sets.entrySet()) {
            Path file = Bench.csv(set.getValue());
            try {
                race(set.getKey(), set.getValue(), file);
            } finally {
                Files.delete(file);
            }
        }
    }

    private void race(String name, double[][] points, Path file) {
        List<Clustering> results = new ArrayList<>();
        Bench.solve(points, Bench.PAPER, Bench.paperPath(), results::add);
        double[] bounds =
                results.stream().mapToDouble(Clustering::dualObjective).toArray();
        double worst = results.stream().mapToDouble(Clustering::gap).max().orElseThrow();
        results.clear();
        Bench.warmUp(() -> Bench.solve(points, Bench.PAPER, Bench.paperPath()));
        double[] peer = peer(file);
        double[] seconds = Bench.medians(
                points.length > 100_000 ? bench.fewRuns() : bench.runs(),
                List.of(
                        () -> inNewProcess(file),
                        () -> Bench.solve(points, Bench.PAPER, Bench.paperPath()),
                        () -> peer.length == 0 ? 0 : peer(file)[0]));
        String own = String.format(Locale.ROOT, "%-14s %9.2f %9.2f %10.1e", name, seconds[0], seconds[1], worst);
        if (peer.length == 0) {
            bench.console().print("%s   (Rscript or CCMMR is not installed)", own);
            return;
        }
        double[] gaps = IntStream.range(0, bounds.length)
                .mapToDouble(i -> (peer[i + 1] - bounds[i]) / (peer[i + 1] + bounds[i]))
                .toArray();
        bench.console()
                .print(
                        "%s %9.2f %10.1e %8d of 46 %7.2f %7.2f",
                        own,
                        seconds[2],
                        Bench.quantile(gaps, 1),
                        Arrays.stream(gaps).filter(gap -> gap <= 1e-6).count(),
                        seconds[0] / seconds[2],
                        seconds[1] / seconds[2]);
    }

    /** The sum of the seconds that the command prints for its results. */
    private double inNewProcess(Path file) {
        List<String> command = new ArrayList<>(launcher);
        command.addAll(List.of("cluster", file.toString(), "--lambda=1:0.2:10", "--phi=0.5"));
        try {
            List<List<String>> rows = printed(command, "")
                    .orElseThrow(() -> new IllegalStateException(String.join(" ", command) + " failed"))
                    .stream()
                    .map(line -> List.of(line.strip().split(" +", -1)))
                    .toList();
            int column = rows.get(0).indexOf("seconds");
            return rows.stream()
                    .skip(1)
                    .mapToDouble(row -> Double.parseDouble(row.get(column)))
                    .sum();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The peer's seconds and then its objectives, or nothing if it cannot be run. */
    private static double[] peer(Path file) {
        try {
            return printed(List.of("Rscript", "-", file.toString()), Bench.script("peer.R")).orElse(List.of()).stream()
                    .mapToDouble(Double::parseDouble)
                    .toArray();
        } catch (IOException e) {
            return new double[0];
        }
    }

    /** Nothing if the command fails. */
    private static Optional<List<String>> printed(List<String> command, String input) throws IOException {
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (Writer in = process.outputWriter(UTF_8)) {
            in.write(input);
        }
        List<String> lines = process.inputReader(UTF_8).lines().toList();
        return process.onExit().join().exitValue() == 0 ? Optional.of(lines) : Optional.empty();
    }
}
