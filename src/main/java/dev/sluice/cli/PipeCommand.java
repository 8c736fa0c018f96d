package dev.sluice.cli;

import dev.sluice.cli.flags.CareFlags;
import dev.sluice.cli.flags.EmbedFlags;
import dev.sluice.cli.flags.PageFlags;
import dev.sluice.cli.flags.WorkerFlags;
import dev.sluice.cli.page.Gate;
import dev.sluice.cli.page.PageServer;
import dev.sluice.cli.report.Console;
import dev.sluice.cluster.Options;
import dev.sluice.data.embed.Embedder;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import dev.sluice.kafka.pipe.Reset;
import dev.sluice.kafka.worker.Worker;
import java.nio.file.Path;
import java.time.Duration;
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
            "  sluice pipe tickets --embed body --with-worker --page-port 8081",
            "  sluice pipe tickets --columns embedding --text-column body",
            "  sluice pipe customers --id-column customer.id --window-seconds 86400"
        })
final class PipeCommand implements Callable<Integer> {
    private enum OutputFormat {
        CONNECT
    }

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

    @Option(names = "--min-size", paramLabel = "N", description = "The fewest points that make a group, as for find.")
    private int minSize = 1;

    @Option(names = "--noise", description = "Label strays -1, as for find.")
    private boolean noise;

    @Option(
            names = "--time-column",
            paramLabel = "NAME",
            description = "The field of a record's time, for windows and spikes (default: its timestamp).")
    private @Nullable String timeColumn;

    @Option(names = "--keep-rows", description = "A record that leaves the window keeps its last row.")
    private boolean keepRows;

    @Option(
            names = "--output-format",
            paramLabel = "connect",
            description = "Write keys and values as Connect's JSON with a schema (default: as the source).")
    private @Nullable OutputFormat format;

    @Option(names = "--with-worker", description = "Run a worker in this process too.")
    private boolean withWorker;

    @Option(names = "--reset", description = "Delete the pipe's stream and state, empty its tables, and exit.")
    private boolean reset;

    @Option(names = "--yes", description = "Reset without asking. Any names are printed first.")
    private boolean yes;

    @Mixin
    private EmbedFlags embed;

    @Mixin
    private PageFlags page;

    @Mixin
    private CareFlags care;

    @Mixin
    private WorkerFlags flags;

    @Override
    public Integer call() throws InterruptedException {
        Plan plan = plan();
        Gate gate = page.gate().orElse(null);
        // Beside a worker on one machine, the worker's port is taken.
        Settings settings = flags.configure().orElse(Map.of(Setting.HTTP_PORT.key(), "0"));
        Console console = Console.of(spec);
        if (reset) {
            confirm(plan);
        }
        try (Embedder embedder = embed.embedder();
                Worker worker = withWorker ? startWorker(plan, settings) : null) {
            if (worker != null) {
                // It makes the topics that the pipe would otherwise say that it waits for.
                worker.awaitReady(Duration.ofSeconds(reset ? 120 : 15));
            }
            if (reset) {
                Console[] rest = {console};
                String done = Reset.run(
                        plan,
                        settings,
                        client -> rest[0] = DeleteCommand.printAndRemoveNames(client, plan.stream(), console));
                rest[0].print("%s", done);
                return ExitCode.OK;
            }
            try (Pipe pipe = Pipe.start(plan, settings, embedder);
                    PageServer server = gate == null ? null : new PageServer(gate, pipe.view())) {
                console.print(
                        "piping %s into %s, %s and %s; probes and metrics on port %d%s",
                        topic,
                        plan.members(),
                        plan.descriptions(),
                        plan.events(),
                        pipe.httpPort(),
                        worker == null ? "" : ", and the worker's on " + worker.httpPort());
                if (server != null) {
                    console.print("the page is at %s", server.address());
                }
                if (worker != null) {
                    worker.onFailure(pipe::fail);
                }
                pipe.awaitStop();
            }
        }
        return ExitCode.OK;
    }

    /** Each pipe's worker has a folder of its own, so that several pipes, and a plain worker, can share a machine. */
    private static Worker startWorker(Plan plan, Settings settings) {
        Path folder = Path.of(System.getProperty("user.home"), ".sluice", "pipe-" + plan.stream());
        return Worker.start(settings.orElse(Map.of(Setting.STATE_DIR.key(), folder.toString()))
                .with(Map.of(Setting.HTTP_PORT.key(), "0")));
    }

    private void confirm(Plan plan) {
        String warning =
                "--reset deletes the stream '%s' and the pipe's state, and empties %s and %s. Save any names first, with 'sluice names --stream %1$s > names.csv'"
                        .formatted(plan.stream(), plan.members(), plan.descriptions());
        java.io.Console terminal = Boolean.getBoolean("sluice.terminal") ? System.console() : null;
        if (!yes && terminal == null) {
            throw new IllegalArgumentException(warning + "; then add --yes");
        }
        if (!yes
                && terminal != null
                && !String.valueOf(terminal.readLine("%s. Go on? [y/N] ", warning))
                        .strip()
                        .matches("(?i)y(es)?")) {
            throw new IllegalStateException("nothing was reset");
        }
    }

    private Plan plan() {
        if (!embed.columns().isEmpty() && (!columns.isEmpty() || standardize || metric != null)) {
            throw new IllegalArgumentException(
                    "--embed clusters by the texts alone, and goes with none of --columns, --standardize and --metric");
        }
        if (yes && !reset) {
            throw new IllegalArgumentException("--yes is for --reset");
        }
        if (minSize < 1) {
            throw new IllegalArgumentException("--min-size must be at least 1");
        }
        if (windowPoints < 0 || !(windowSeconds >= 0) || (windowPoints > 0 && windowSeconds > 0)) {
            throw new IllegalArgumentException("give --window-points or --window-seconds, above 0, and not both");
        }
        if ((clusters != null && clusters < 1) || (lambda != null && !(lambda >= 0 && Double.isFinite(lambda)))) {
            throw new IllegalArgumentException("--clusters must be at least 1, and --lambda a number from 0");
        }
        return new Plan(
                topic,
                Objects.requireNonNullElse(stream, topic),
                Objects.requireNonNullElse(into, topic),
                new Plan.Fields(
                        columns,
                        idColumn,
                        care.textColumn,
                        metric,
                        care.care(standardize, !columns.isEmpty()),
                        embed.columns().isEmpty() ? null : embed.columns(),
                        format == OutputFormat.CONNECT),
                new Plan.Window(windowPoints, (long) Math.ceil(1000 * windowSeconds), timeColumn, keepRows),
                new Plan.Goal(clusters, lambda, minSize, noise));
    }
}
