package dev.sluice.bench;

import dev.sluice.cli.demo.LocalStack;
import dev.sluice.client.SluiceClient;
import dev.sluice.client.SluiceException;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.Point;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A large stream on a worker with default settings in a heap of 4 GB: sent, followed, killed and restored, beside a small one. */
public record LargeStreamBench(Bench bench, List<String> launcher) {
    private static final int POINTS = 300_000;
    private static final int LATER = 10;
    private static final String STREAM = "large";

    public void run() throws IOException, InterruptedException {
        float[][] points = Embeddings.points(POINTS + LATER, 384, 50, 1);
        List<String> ids =
                IntStream.range(0, points.length).mapToObj(String::valueOf).toList();
        List<Point> all = SluiceClient.points(ids, points);
        bench.console()
                .print("%-40s %9s %28s", "300,000 x 384 in a heap of 4 GB", "seconds", "a small batch's longest wait");
        try (LocalStack stack = LocalStack.throwaway()) {
            List<String> limited = Stream.concat(Stream.of("env", "JAVA_OPTS=-Xmx4g"), launcher.stream())
                    .toList();
            WorkerProcess worker = WorkerProcess.start(limited, stack.settings, "-Xreplication.factor=1");
            try (SluiceClient client = connect(stack);
                    SluiceClient other = connect(stack)) {
                touch(other);
                step(
                        "send",
                        other,
                        () -> client.send(SluiceClient.batch(STREAM, BatchMode.REPLACE)
                                .setPoints(all.subList(0, POINTS))
                                .build()));
                step(
                        "the first result of a followed find",
                        other,
                        () -> client.stand(SluiceClient.request(STREAM)
                                .setFind(true)
                                .setUpdatesOnly(true)
                                .build()),
                        () -> awaitCluster(client, ids.get(0)));
                worker = worker.restarted();
                touch(other);
                step(
                        "after SIGKILL, until new points have rows",
                        other,
                        () -> client.send(SluiceClient.batch(STREAM, BatchMode.UPSERT)
                                .setPoints(all.subList(POINTS, all.size()))
                                .build()),
                        () -> awaitCluster(client, ids.get(POINTS)));
            } finally {
                worker.close();
            }
        }
    }

    private void step(String name, SluiceClient other, Runnable... parts) throws InterruptedException {
        CompletableFuture<Double> work = CompletableFuture.supplyAsync(
                () -> Bench.seconds(() -> List.of(parts).forEach(Runnable::run)), task -> new Thread(task).start());
        double longest = 0;
        for (; !work.isDone(); Thread.sleep(200)) {
            longest = Math.max(longest, Bench.seconds(() -> touch(other)));
        }
        bench.console().print("%-40s %9.1f %28.1f", name, work.join(), longest);
    }

    private static void touch(SluiceClient client) {
        client.send(SluiceClient.batch("small", BatchMode.REPLACE)
                .setPoints(SluiceClient.points(List.of("a"), new double[1][2]))
                .build());
    }

    private static void awaitCluster(SluiceClient client, String id) {
        for (; ; LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(500))) {
            try {
                if (client.lookup(STREAM, null, List.of(id)).get(0) != null) {
                    return;
                }
            } catch (SluiceException e) {
                if (e.receipt()
                                .filter(receipt -> "NO_RESULT".equals(receipt.getCode()))
                                .isEmpty()
                        || client.streams().stream()
                                .allMatch(stream -> stream.standing().isEmpty())) {
                    throw e;
                }
            }
        }
    }

    private static SluiceClient connect(LocalStack stack) {
        return stack.settings.client().workerWait(Duration.ofMinutes(1)).connect();
    }
}
