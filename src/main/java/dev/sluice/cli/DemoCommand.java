package dev.sluice.cli;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.cli.demo.LocalStack;
import dev.sluice.cli.demo.Story;
import dev.sluice.cli.flags.OutputFlags;
import dev.sluice.cli.flags.SolveFlags;
import dev.sluice.cli.flags.TableFlags;
import dev.sluice.cli.output.FindPresenter;
import dev.sluice.cli.output.Presenter;
import dev.sluice.cli.page.Gate;
import dev.sluice.cli.report.Console;
import dev.sluice.cli.report.Numbering;
import dev.sluice.client.Found;
import dev.sluice.client.Result;
import dev.sluice.client.SluiceClient;
import dev.sluice.cluster.Options;
import dev.sluice.data.features.Prepared;
import dev.sluice.data.table.Table;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.WeightKind;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "demo",
        description =
                "Start a broker and a worker, pipe a topic of tickets into clusters, and exit. With a file or any flag but --page, cluster a table over Kafka.",
        footer = {"  sluice demo", "  sluice demo --page", "  sluice demo data.csv --report demo.html"})
final class DemoCommand implements Callable<Integer> {
    private static final String STREAM = "demo";

    @Spec
    private CommandSpec spec;

    @Parameters(arity = "0..1", paramLabel = "FILE", description = "A table (default: 2,000 points on two half-moons).")
    private @Nullable Path file;

    @Option(names = "--page", description = "Tell the story with tickets that keep coming, on a live page.")
    private boolean page;

    @Mixin
    private SolveFlags solve;

    @Mixin
    private TableFlags tableFlags;

    @Mixin
    private OutputFlags output;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Console console = Console.of(spec);
        int given = spec.commandLine().getParseResult().matchedArgs().size();
        if (page && given > 1) {
            throw new IllegalArgumentException("--page goes with no file and no other flag");
        }
        if (page || given == 0) {
            console.tell("Starting a Kafka broker and a worker in this process...");
            try (LocalStack stack = LocalStack.throwaway()) {
                stack.startWorker();
                Story.tell(stack, console, page ? new Gate("127.0.0.1", 0, null) : null);
            }
            return ExitCode.OK;
        }
        LambdaRequest request = solve.request(STREAM).build();
        output.check(file);
        Prepared table = file == null
                ? Prepared.of(
                        HalfMoons.table(2000),
                        Options.Metric.EUCLIDEAN,
                        new Prepared.Care(Prepared.Scale.NEVER, true, true),
                        Prepared.Missing.STOP,
                        console::tell)
                : tableFlags.literal(file, false, console);
        output.setTable(table);
        console.tell("Starting a Kafka broker and a worker in this process...");
        try (LocalStack stack = LocalStack.throwaway()) {
            stack.startWorker();
            try (SluiceClient client = stack.settings.client().connect()) {
                Receipt receipt = client.send(tableFlags
                        .fill(SluiceClient.batch(STREAM, BatchMode.REPLACE), table)
                        .build());
                console.tell("Sent " + receipt.getPoints() + " points to the topic "
                        + stack.settings.topics().chunks() + ". Asking for their clusters...");
                String title = file == null ? "Two half-moons" : String.valueOf(file.getFileName());
                if (solve.isAutomatic()) {
                    Found found = client.find(LambdaRequest.newBuilder(request)
                            .setWithPoints(true)
                            .build());
                    Table sent = table.used();
                    Map<String, String> texts = IntStream.range(0, sent.texts().size())
                            .boxed()
                            .collect(Collectors.toMap(sent.ids()::get, sent.texts()::get));
                    int status = new FindPresenter(console, output, title).show(found, Numbering.BY_ID, texts);
                    askAgain(client, found.result().assignments().getLambda(), WeightKind.ADAPTIVE, console);
                    return status;
                }
                try (Presenter presenter = new Presenter(console, output, false, solve.expectedResults())) {
                    presenter.setPoints(table.points().doubles(), table.used().columns());
                    client.solve(request, presenter::accept);
                    int status = presenter.finish(title);
                    askAgain(client, presenter.chosenLambda(), WeightKind.GAUSSIAN, console);
                    return status;
                }
            }
        }
    }

    private void askAgain(SluiceClient client, double lambda, WeightKind defaultWeights, Console console) {
        LambdaRequest again = solve.request(STREAM)
                .setClusters(null)
                .setLambdas(List.of(lambda))
                .build();
        again.setWeights(Objects.requireNonNullElse(again.getWeights(), defaultWeights));
        long began = System.nanoTime();
        Result result = client.solve(again).get(0);
        String text = String.format(
                Locale.ROOT,
                "Asked again for lambda %s: %s with gap %.1e, from a %s start, back over Kafka in %d ms.",
                Presenter.text(lambda),
                result.assignments().getStatus(),
                result.assignments().getGap(),
                result.metrics().getWarmStart() ? "warm" : "cold",
                (System.nanoTime() - began) / 1_000_000);
        if (output.json) {
            console.tell(text);
        } else {
            console.print("%s", text);
        }
    }
}
