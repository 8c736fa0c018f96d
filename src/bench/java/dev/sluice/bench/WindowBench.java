package dev.sluice.bench;

import dev.sluice.cli.demo.LocalStack;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.RequestAction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Chunks of half-moon points through a window that is followed at λ = 5. Each waits for its update. */
public record WindowBench(Bench bench, Map<String, List<String>> builds) {
    /** The compiler needs about so many chunks for the whole way through a worker. */
    private static final int WARM_UP = 600;

    /** Worker processes of this build and an older one run side by side on one broker, and take turns. */
    public void race() throws IOException {
        bench.console().print("window: chunks of 100 points, from chunk to update at the median, on warm JVMs");
        SideBySide.run(builds, deployments -> {
            race(deployments, 20_000, WARM_UP, 60 * bench.runs());
            race(deployments, 200_000, 20, 12 * bench.runs());
        });
    }

    private void race(List<Settings> deployments, int window, int untimed, int timed) {
        List<Followed> streams = new ArrayList<>();
        try {
            deployments.forEach(settings -> streams.add(new Followed(settings, window, 100)));
            List<DoubleSupplier> turns =
                    streams.stream().<DoubleSupplier>map(stream -> stream::next).toList();
            double[] unused = Bench.medians(untimed, turns);
            double[] medians = Bench.medians(timed, turns);
            int next = 0;
            for (String build : builds.keySet()) {
                bench.console().print("%-8s a window of %,7d: %4.0f ms", build, window, 1000 * medians[next++]);
            }
        } finally {
            streams.forEach(Followed::close);
        }
    }

    /** Whether time, heap and store stay as they are. Broker and client are in the same heap. */
    public void steady() throws IOException, InterruptedException {
        bench.console().print("steady: chunks of 10 points through a window of 10,000");
        bench.console().print("%7s %10s %8s %8s %9s", "updates", "median ms", "p99 ms", "heap MB", "store MB");
        try (LocalStack stack = ServiceBench.started();
                Followed stream = new Followed(stack.settings, 10_000, 10)) {
            for (int fifth = 1; fifth <= 5; fifth++) {
                double[] seconds = DoubleStream.generate(stream::next)
                        .limit(400L * bench.runs())
                        .toArray();
                bench.console()
                        .print(
                                "%7d %10.0f %8.0f %8d %9.1f",
                                fifth * seconds.length,
                                1000 * Bench.quantile(seconds, 0.5),
                                1000 * Bench.quantile(seconds, 0.99),
                                ServiceBench.liveHeapMegabytes(),
                                megabytes(stack.directory.resolve("state")));
            }
        }
    }

    private static double megabytes(Path directory) throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            return files.mapToLong(file -> file.toFile().length()).sum() / 1e6;
        }
    }

    private static final class Followed implements AutoCloseable {
        private final SluiceClient client;
        private final BlockingQueue<Long> versions = new LinkedBlockingQueue<>();
        private final CompletableFuture<Void> watcher;
        private final String name;
        private final int chunk;
        private int sent;
        private volatile boolean closing;

        Followed(Settings settings, int window, int chunk) {
            this.chunk = chunk;
            name = "window-" + window;
            client = settings.client().workerWait(Duration.ofMinutes(1)).connect();
            client.send(ServiceBench.moons(name, BatchMode.REPLACE, 0, window)
                    .setWindowPoints(window)
                    .build());
            sent = window;
            client.submit(ServiceBench.request(name, 5)
                    .setAction(RequestAction.FOLLOW)
                    .setUpdatesOnly(true)
                    .build());
            watcher = ServiceBench.inThread(() -> {
                try (SluiceClient watching = settings.client().connect()) {
                    watching.watch(name, update -> !closing && versions.add(update.getVersion()));
                }
            });
            await(1);
        }

        /** The seconds from sending a chunk to its update. */
        double next() {
            DatasetChunk batch = nextChunk();
            return Bench.seconds(() -> await(client.send(batch).getVersion()));
        }

        /** One more update ends the watch. */
        @Override
        public void close() {
            closing = true;
            client.send(nextChunk());
            watcher.join();
            client.close();
        }

        private DatasetChunk nextChunk() {
            sent += chunk;
            return ServiceBench.moons(name, BatchMode.UPSERT, sent - chunk, chunk)
                    .build();
        }

        private void await(long version) {
            try {
                for (Long seen = 0L; seen < version; ) {
                    seen = versions.poll(2, TimeUnit.MINUTES);
                    if (seen == null) {
                        throw new IllegalStateException("no update came for version " + version);
                    }
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new CancellationException("the benchmark was interrupted");
            }
        }
    }
}
