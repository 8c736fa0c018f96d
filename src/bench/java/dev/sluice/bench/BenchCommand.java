package dev.sluice.bench;

import dev.sluice.cli.report.Console;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "bench",
        description = "Run the benchmarks behind docs/performance.md. All of them take over an hour.",
        footer = {"  sluice bench peer threads", "  JAVA_OPTS=-Xmx3g sluice bench million"})
public final class BenchCommand implements Callable<Integer> {
    private enum Workload {
        FIND,
        CLUSTER,
        PEER,
        TABLE,
        THREADS,
        MILLION,
        SMALL,
        WIDE,
        UPDATE,
        FOLLOW,
        QUALITY,
        GENERAL,
        EMBED,
        PIPE,
        SOAK,
        LARGE,
        LATENCY,
        INGEST,
        BACKLOG,
        LONE,
        ASSIGN,
        WINDOW,
        STEADY,
        ROLLOUT,
        STREAMS,
        WORKERS;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "WORKLOAD", description = "Any of ${COMPLETION-CANDIDATES} (default: all).")
    private List<Workload> workloads = new ArrayList<>();

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description =
                    "The folder with mnist-10000.csv and the moons; work on a missing file is skipped (default: ../shared/data).")
    private Path data = Path.of("../shared/data");

    @Option(names = "--runs", paramLabel = "N", description = "Timed runs to take each median of (default: 5).")
    private int runs = 5;

    @Option(
            names = "--older",
            paramLabel = "LAUNCHER",
            description = "The sluice command of another build, to compare with.")
    private @Nullable Path older;

    @Option(names = "--python", paramLabel = "COMMAND", description = "A Python that has the peers (default: python3).")
    private Path python = Path.of("python3");

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (runs < 1) {
            throw new IllegalArgumentException("--runs must be at least 1");
        }
        Bench bench = new Bench(Console.of(spec), data, runs);
        bench.console()
                .print(
                        "%d cores, Java %s, a heap of %d MB",
                        Runtime.getRuntime().availableProcessors(),
                        Runtime.version(),
                        Runtime.getRuntime().maxMemory() >> 20);
        SolverBench solver = new SolverBench(bench);
        ServiceBench service = new ServiceBench(bench);
        for (Workload workload : workloads.isEmpty() ? List.of(Workload.values()) : workloads) {
            bench.console().print("");
            switch (workload) {
                case PEER -> new PeerBench(bench, launcher()).run();
                case TABLE -> solver.table();
                case THREADS -> solver.threads();
                case MILLION -> solver.million();
                case SMALL -> solver.smallLambda();
                case WIDE -> solver.wide();
                case FIND -> new CommandBench(bench, builds(), python).find();
                case CLUSTER -> new CommandBench(bench, builds(), python).cluster();
                case UPDATE -> new UpdateBench(bench).run();
                case FOLLOW -> {
                    new FollowBench(bench).run();
                    new SubjectsBench(bench).run();
                }
                case QUALITY -> new QualityBench(bench).run();
                case GENERAL -> new GeneralBench(bench, python).run();
                case EMBED -> new EmbedBench(bench, python).run();
                case PIPE -> new PipeBench(bench, builds()).run();
                case SOAK -> new SoakBench(bench).run();
                case LARGE -> new LargeStreamBench(bench, launcher()).run();
                case LATENCY -> service.latency();
                case INGEST -> service.ingest();
                case BACKLOG -> new BacklogBench(bench, builds()).backlog();
                case LONE -> new BacklogBench(bench, builds()).loneRequests();
                case ASSIGN -> service.assign();
                case WINDOW -> new WindowBench(bench, builds()).race();
                case STEADY -> new WindowBench(bench, builds()).steady();
                case ROLLOUT -> new RolloutBench(bench, builds()).run();
                case STREAMS -> service.streams();
                case WORKERS -> service.workers(launcher());
            }
        }
        return ExitCode.OK;
    }

    /** The launcher names itself, because it chooses the JVM's flags by the command. */
    private static List<String> launcher() {
        return List.of(System.getProperty("sluice.launcher", "sluice"));
    }

    /** The command line of this build, and of the older one if there is one. */
    private Map<String, List<String>> builds() {
        Map<String, List<String>> builds = new LinkedHashMap<>(Map.of("this", launcher()));
        if (older != null) {
            builds.put("older", List.of(older.toString()));
        }
        return builds;
    }
}
