package dev.sluice.bench;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.cli.demo.LocalStack;
import dev.sluice.client.Result;
import dev.sluice.client.SluiceClient;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.DatasetChunk;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.SolveStatus;
import dev.sluice.wire.WireOptions;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/** The worker's benchmarks. Broker, worker and client share this process and its cores, unless one says otherwise. */
public record ServiceBench(Bench bench) {
    public void latency() throws IOException, InterruptedException {
        try (LocalStack stack = started();
                SluiceClient client = connect(stack)) {
            client.send(moons("s", BatchMode.REPLACE, 0, 2000).build());
            double[] seconds = IntStream.range(0, 1000)
                    .mapToDouble(i -> Bench.seconds(() -> solve(client, "s", 5 + 0.2 * (i % 2))))
                    .toArray();
            seconds = Arrays.copyOfRange(seconds, 300, seconds.length);
            bench.console()
                    .print(
                            "latency: a warm request on 2,000 points, end to end, 700 times: median %.0f ms, p99 %.0f ms",
                            1000 * Bench.quantile(seconds, 0.5), 1000 * Bench.quantile(seconds, 0.99));
        }
    }

    public void ingest() throws IOException, InterruptedException {
        try (LocalStack stack = started();
                SluiceClient client = connect(stack)) {
            double[] seconds = IntStream.range(0, 2 + bench.runs())
                    .mapToDouble(run -> {
                        DatasetChunk batch =
                                moons("s", BatchMode.REPLACE, 0, 500_000).build();
                        return Bench.seconds(() -> client.send(batch));
                    })
                    .toArray();
            double median = Bench.quantile(Arrays.copyOfRange(seconds, 2, seconds.length), 0.5);
            bench.console()
                    .print(
                            "ingest: batches of 500,000 2-D points, from send to receipt: %,.0f points a second",
                            500_000 / median);
        }
    }

    public void assign() throws IOException, InterruptedException {
        try (LocalStack stack = started();
                SluiceClient client = connect(stack)) {
            client.send(moons("s", BatchMode.REPLACE, 0, 200_000).build());
            solve(client, "s", 5);
            double[] seconds = Bench.medians(
                    500,
                    List.of(
                            () -> Bench.seconds(() -> client.assign("s", new double[][] {{0, 1}})),
                            () -> Bench.seconds(
                                    () -> client.cancel("s", UUID.randomUUID().toString()))));
            bench.console()
                    .print(
                            "assign: one point to 200,000 in %.1f ms; cancelling nothing, the quickest request, takes %.1f ms",
                            1000 * seconds[0], 1000 * seconds[1]);
            double[] changing = IntStream.range(0, 100)
                    .mapToDouble(turn -> {
                        client.send(moons("s", BatchMode.UPSERT, 200_000 + 10 * turn, 10)
                                .build());
                        if (turn % 10 == 0) {
                            solve(client, "s", 5);
                        }
                        return Bench.seconds(() -> client.assign("s", new double[][] {{0, 1}}));
                    })
                    .toArray();
            bench.console()
                    .print("        just after a batch or a result: %.1f ms", 1000 * Bench.quantile(changing, 0.5));
        }
    }

    public void streams() throws IOException, InterruptedException {
        try (LocalStack stack = started()) {
            double cold = withClients(stack, 4, 1000, (client, i) -> {
                client.send(moons("s" + i, BatchMode.REPLACE, 2000 * i, 2000).build());
                solve(client, "s" + i, 5);
            });
            double warm = withClients(stack, 4, 1000, (client, i) -> solve(client, "s" + i, 5.2));
            bench.console()
                    .print(
                            "streams: 1,000 of 2,000 points each: sent and solved in %.0f s, all asked again in %.0f s, %d MB of heap in use",
                            cold, warm, liveHeapMegabytes());
        }
    }

    public void workers(List<String> launcher) throws IOException, InterruptedException {
        bench.console()
                .print("workers: worker processes with one solver thread each; 16 streams of 20,000 points, 8 clients");
        List<WorkerProcess> workers = new ArrayList<>();
        try (LocalStack stack = LocalStack.throwaway()) {
            try {
                for (int count = 1; count <= 2; count++) {
                    // Tasks move at once, not after a warm-up as standbys.
                    workers.add(WorkerProcess.start(
                                    launcher,
                                    stack.settings,
                                    "-Xsolver.threads=1",
                                    "-Xkafka.acceptable.recovery.lag=1000000000")
                            .ready());
                    withClients(
                            stack,
                            8,
                            16,
                            (client, i) -> client.send(
                                    moons("s" + i, BatchMode.REPLACE, 0, 20_000).build()));
                    ObjIntConsumer<SluiceClient> ask = (client, i) -> {
                        LambdaRequest request =
                                request("s" + i % 16, i / 16 % 2 == 0 ? 2 : 8).build();
                        certified(client.solve(request).get(0));
                    };
                    withClients(stack, 8, 160, ask);
                    bench.console().print("  %d: %.1f requests a second", count, 160 / withClients(stack, 8, 160, ask));
                }
            } finally {
                for (WorkerProcess worker : workers) {
                    worker.close();
                }
            }
        }
    }

    /** The seconds that so many clients take for the calls, which they deal out among them. */
    private static double withClients(LocalStack stack, int clients, int calls, ObjIntConsumer<SluiceClient> call) {
        return Bench.seconds(() -> IntStream.range(0, clients)
                .mapToObj(first -> inThread(() -> {
                    try (SluiceClient client = connect(stack)) {
                        for (int i = first; i < calls; i += clients) {
                            call.accept(client, i);
                        }
                    }
                }))
                .toList()
                .forEach(CompletableFuture::join));
    }

    static CompletableFuture<Void> inThread(Runnable work) {
        return CompletableFuture.runAsync(work, task -> new Thread(task).start());
    }

    static LocalStack started() throws IOException, InterruptedException {
        LocalStack stack = LocalStack.throwaway();
        stack.startWorker();
        return stack;
    }

    private static SluiceClient connect(LocalStack stack) {
        return stack.settings.client().connect();
    }

    static DatasetChunk.Builder moons(String stream, BatchMode mode, int firstId, int count) {
        return SluiceClient.batch(stream, mode)
                .setPoints(SluiceClient.points(HalfMoons.ids(firstId, count), HalfMoons.points(count, firstId)));
    }

    static LambdaRequest.Builder request(String stream, double lambda) {
        return SluiceClient.request(stream).setLambdas(List.of(lambda)).setOptions(WireOptions.toMessage(Bench.PAPER));
    }

    private static void solve(SluiceClient client, String stream, double lambda) {
        certified(client.solve(request(stream, lambda).build()).get(0));
    }

    static void certified(Result result) {
        if (result.assignments().getStatus() != SolveStatus.OPTIMAL) {
            throw new IllegalStateException(
                    "a result is " + result.assignments().getStatus());
        }
    }

    static long liveHeapMegabytes() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20;
    }
}
