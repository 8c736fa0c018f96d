package dev.sluice.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.cli.flags.Logging;
import dev.sluice.cli.report.Console;
import dev.sluice.client.SluiceException;
import dev.sluice.core.compute.VectorApi;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The command line. Results go to standard output and all else to standard error. */
@Command(
        name = "sluice",
        scope = ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        description = "Certified convex clustering, on files and over Kafka.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  sluice demo",
            "  sluice find data.csv --output clusters.csv",
            "  sluice find --help",
            "%nExit status: 0 done, 1 failed or not optimal, 2 bad usage or input."
        })
public final class Main {
    private static final int CLEAN_UP_SECONDS = 28;

    private static volatile boolean stopping;

    private Main() {}

    public static void main(String[] args) {
        if (isLocal(args)) {
            Thread preparing = new Thread(VectorApi::prepare, "sluice-prepare");
            preparing.setDaemon(true);
            preparing.start();
            // Quicker than starting Logback only to silence it.
            System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
            System.setProperty("slf4j.internal.verbosity", "WARN");
        } else {
            Logging.silence();
            // The JDK's HTTP server reads these once, and has no limits without them.
            Map.of(
                            "sun.net.httpserver.maxReqTime",
                            "30",
                            "sun.net.httpserver.maxRspTime",
                            "300",
                            "jdk.httpserver.maxConnections",
                            "500")
                    .forEach(System.getProperties()::putIfAbsent);
        }
        CountDownLatch finished = new CountDownLatch(1);
        // A command on a file has nothing to close, and may end at once.
        if (!isLocal(args)) {
            Runtime.getRuntime().addShutdownHook(new Thread(interrupting(Thread.currentThread(), finished)));
        }
        int status;
        try {
            status = run(writer(FileDescriptor.out), writer(FileDescriptor.err), args);
        } finally {
            finished.countDown();
        }
        System.exit(status);
    }

    static int run(PrintWriter out, PrintWriter err, String... args) {
        CommandLine commands = commands(args)
                .setOut(out)
                .setErr(err)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((e, unused) -> misuse(e))
                .setExecutionExceptionHandler((e, command, unused) -> failure(e, err));
        try {
            return commands.execute(args);
        } catch (OutOfMemoryError e) {
            err.println("sluice: out of memory; give Java more, as in JAVA_OPTS=-Xmx8g");
            return ExitCode.SOFTWARE;
        } finally {
            out.flush();
            err.flush();
        }
    }

    /** All the commands, unless the arguments begin with one that works on a file. Reading the others would slow its start. */
    static CommandLine commands(String... args) {
        CommandLine commands = new CommandLine(new Main());
        if (isLocal(args)) {
            return commands.addSubcommand(args[0].equals("find") ? new FindCommand() : new ClusterCommand());
        }
        List.of(
                        DemoCommand.class,
                        FindCommand.class,
                        PipeCommand.class,
                        ClusterCommand.class,
                        FitCommand.class,
                        DevCommand.class,
                        WorkerCommand.class,
                        SendCommand.class,
                        RequestCommand.class,
                        AssignCommand.class,
                        LookupCommand.class,
                        NameCommand.class,
                        NamesCommand.class,
                        StreamsCommand.class,
                        WatchCommand.class,
                        CancelCommand.class,
                        DeleteCommand.class)
                .forEach(commands::addSubcommand);
        benchmarks().ifPresent(commands::addSubcommand);
        CommandLine completion = new CommandLine(new AutoComplete.GenerateCompletion());
        completion.getCommandSpec().usageMessage().description("Print a completion script for bash or zsh.");
        completion.getCommandSpec().usageMessage().footer("  source <(sluice completion)");
        return commands.addSubcommand("completion", completion);
    }

    /** They are in a jar of their own, which an installation may leave out. */
    private static Optional<Class<?>> benchmarks() {
        try {
            return Optional.of(Class.forName("dev.sluice.bench.BenchCommand"));
        } catch (ClassNotFoundException e) {
            return Optional.empty();
        }
    }

    private static boolean isLocal(String... args) {
        return args.length > 0 && (args[0].equals("find") || args[0].equals("cluster"));
    }

    /** On Ctrl-C or SIGTERM the command is interrupted, and given time to close what it opened. */
    private static Runnable interrupting(Thread command, CountDownLatch finished) {
        return () -> {
            stopping = true;
            if (finished.getCount() > 0) {
                command.interrupt();
            }
            try {
                finished.await(CLEAN_UP_SECONDS, TimeUnit.SECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        };
    }

    private static int misuse(ParameterException e) {
        CommandLine command = e.getCommandLine();
        command.getErr().println("sluice: " + Console.printable(e.getMessage()));
        UnmatchedArgumentException.printSuggestions(e, command.getErr());
        command.getErr().println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return ExitCode.USAGE;
    }

    private static int failure(Exception e, PrintWriter err) {
        if (stopping) {
            return ExitCode.SOFTWARE;
        }
        boolean usersInput = e instanceof IllegalArgumentException
                || e instanceof ConfigException
                || (e instanceof SluiceException refused
                        && refused.receipt()
                                .filter(receipt -> "INVALID".equals(receipt.getCode()))
                                .isPresent());
        boolean expected = e instanceof SluiceException
                || e instanceof IllegalStateException
                || e instanceof IOException
                || e instanceof KafkaException
                || e.getClass().getPackageName().startsWith("dev.sluice");
        if (usersInput || expected) {
            err.println("sluice: " + Console.printable(e.getMessage()));
        } else {
            e.printStackTrace(err);
        }
        return usersInput ? ExitCode.USAGE : ExitCode.SOFTWARE;
    }

    private static PrintWriter writer(FileDescriptor descriptor) {
        return new PrintWriter(new OutputStreamWriter(new FileOutputStream(descriptor), UTF_8), true);
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() throws IOException {
            Properties build = new Properties();
            try (InputStream in = Main.class.getResourceAsStream("build.properties")) {
                build.load(Objects.requireNonNull(in));
            }
            return new String[] {"sluice " + build.getProperty("version")};
        }
    }
}
