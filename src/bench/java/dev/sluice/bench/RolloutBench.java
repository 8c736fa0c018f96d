package dev.sluice.bench;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.cli.demo.LocalStack;
import dev.sluice.client.SluiceClient;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.LambdaRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** The longest wait for an answer while each of two workers is replaced by one with an empty disk. */
public record RolloutBench(Bench bench, Map<String, List<String>> builds) {
    private static final int STREAMS = 8;
    private static final int POINTS = 30_000;
    private static final int DIMENSION = 200;
    /** The chart's {@code minReadySeconds}. An older build's chart may have none. */
    private static final int SETTLING_SECONDS = 90;

    public void run() throws IOException, InterruptedException {
        bench.console()
                .print(
                        "rollout: two workers with a standby each, %d MB of state, and steady requests on %d small streams",
                        (8L * STREAMS * POINTS * DIMENSION) >> 20, STREAMS);
        for (Map.Entry<String, List<String>> build : builds.entrySet()) {
            int settling = build.getKey().equals("this") ? SETTLING_SECONDS : 0;
            bench.console()
                    .print(
                            "%-8s with %2d s between pods: the longest wait is %.1f s",
                            build.getKey(), settling, longestWait(build.getValue(), settling));
        }
    }

    private static double longestWait(List<String> launcher, int settling) throws IOException, InterruptedException {
        Deque<WorkerProcess> workers = new ArrayDeque<>();
        String[] flags = {"-Xstandby.replicas=1", "-Xpartitions=4"};
        try (LocalStack stack = LocalStack.throwaway()) {
            try {
                while (workers.size() < 2) {
                    workers.add(
                            WorkerProcess.start(launcher, stack.settings, flags).ready());
                }
                try (SluiceClient client = stack.settings
                        .client()
                        .workerWait(Duration.ofMinutes(2))
                        .connect()) {
                    fill(client);
                    AtomicBoolean done = new AtomicBoolean();
                    CompletableFuture<Double> longest =
                            CompletableFuture.supplyAsync(() -> ask(client, done), task -> new Thread(task).start());
                    for (int pod = 0; pod < 2; pod++) {
                        workers.remove().close();
                        workers.add(WorkerProcess.start(launcher, stack.settings, flags)
                                .ready());
                        TimeUnit.SECONDS.sleep(pod == 0 ? settling : SETTLING_SECONDS);
                    }
                    done.set(true);
                    return longest.join();
                }
            } finally {
                for (WorkerProcess worker : workers) {
                    worker.close();
                }
            }
        }
    }

    private static void fill(SluiceClient client) {
        for (int stream = 0; stream < STREAMS; stream++) {
            client.send(SluiceClient.batch("large" + stream, BatchMode.REPLACE)
                    .setPoints(
                            SluiceClient.points(HalfMoons.ids(0, POINTS), Embeddings.points(POINTS, DIMENSION, stream)))
                    .build());
            client.send(SluiceClient.batch("small" + stream, BatchMode.REPLACE)
                    .setPoints(SluiceClient.points(HalfMoons.ids(0, 200), HalfMoons.points(200, stream)))
                    .build());
        }
    }

    private static double ask(SluiceClient client, AtomicBoolean done) {
        double longest = 0;
        for (int turn = 0; !done.get(); turn++) {
            LambdaRequest request = SluiceClient.request("small" + turn % STREAMS)
                    .setLambdas(List.of(1.0))
                    .build();
            longest = Math.max(longest, Bench.seconds(() -> client.solve(request)));
        }
        return longest;
    }
}
