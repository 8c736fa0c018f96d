package dev.sluice.cli;

import dev.sluice.cli.flags.CareFlags;
import dev.sluice.cli.flags.WorkerFlags;
import dev.sluice.cli.report.Console;
import dev.sluice.cluster.Options;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "pipe",
        description =
                "Keep the clusters of a topic's JSON or Avro records in TOPIC.members, TOPIC.clusters and TOPIC.events.",
        footer = {
            "  sluice pipe tickets --columns embedding --text-column body",
            "  sluice pipe customers --id-column customer.id --window-seconds 86400"
        })
final class PipeCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "TOPIC", description = "One record for each point, keyed by its id; null deletes.")
    private String topic = "";

    @Option(names = "--stream", paramLabel = "NAME", description = "The stream that the pipe makes (default: TOPIC).")
    private @Nullable String stream;

    @Option(
            names = "--into",
            paramLabel = "PREFIX",
            description = "Begins the names of the three topics (default: TOPIC).")
    private @Nullable String into;

    @Option(
            names = "--columns",
            split = ",",
            paramLabel = "NAME",
            description = "The fields to cluster, such as user.age (default: chosen as by find).")
    private List<String> columns = new ArrayList<>();

    @Option(
            names = "--id-column",
            paramLabel = "NAME",
            description = "The field of point ids (default: the record's key).")
    private @Nullable String idColumn;

    @Option(names = "--window-points", paramLabel = "N", description = "Keep only the newest N points.")
    private int windowPoints;

    @Option(
            names = "--window-seconds",
            paramLabel = "S",
            description = "Keep only the points within S seconds of the newest, by record time.")
    private double windowSeconds;

    @Option(
            names = "--metric",
            paramLabel = "euclidean|cosine|geo",
            description = "The distance (default: chosen as by find).")
    private Options.@Nullable Metric metric;

    @Option(
            names = {"--standardize", "--standardise"},
            description = "Scale each column to mean 0 and deviation 1.")
    private boolean standardize;

    @Option(names = "--clusters", paramLabel = "K", description = "Look for K groups (default: any number).")
    private @Nullable Integer clusters;

    @Option(names = "--lambda", paramLabel = "X", description = "Solve the paper's model at this lambda instead.")
    private @Nullable Double lambda;

    @Mixin
    private CareFlags care;

    @Mixin
    private WorkerFlags flags;

    @Override
    public Integer call() throws InterruptedException {
        if (windowPoints < 0 || !(windowSeconds >= 0) || (windowPoints > 0 && windowSeconds > 0)) {
            throw new IllegalArgumentException("give --window-points or --window-seconds, above 0, and not both");
        }
        if ((clusters != null && clusters < 1) || (lambda != null && !(lambda >= 0 && Double.isFinite(lambda)))) {
            throw new IllegalArgumentException("--clusters must be at least 1, and --lambda a number from 0");
        }
        Plan plan = new Plan(
                topic,
                Objects.requireNonNullElse(stream, topic),
                Objects.requireNonNullElse(into, topic),
                new Plan.Fields(columns, idColumn, care.textColumn, metric, care.care(standardize, !columns.isEmpty())),
                windowPoints,
                (long) Math.ceil(1000 * windowSeconds),
                clusters,
                lambda);
        // Beside a worker on one machine, the worker's port is taken.
        try (Pipe pipe = Pipe.start(plan, flags.configure().orElse(Map.of(Setting.HTTP_PORT.key(), "0")))) {
            Console.of(spec)
                    .print(
                            "piping %s into %s, %s and %s; probes and metrics on port %d",
                            topic, plan.members(), plan.descriptions(), plan.events(), pipe.httpPort());
            pipe.awaitStop();
        }
        return ExitCode.OK;
    }
}
