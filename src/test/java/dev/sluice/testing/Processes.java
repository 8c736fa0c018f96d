package dev.sluice.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Child processes for tests. */
public final class Processes {
    /** How a process ended. */
    public record Ended(int status, String out, String err) {}

    private Processes() {}

    /** The command line of this build's own {@code sluice}. It ends before an optimising compiler or the vector kernels would pay. */
    public static List<String> sluice(String... args) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xmx512m",
                "-cp",
                System.getProperty("java.class.path"),
                "dev.sluice.cli.Main"));
        command.addAll(List.of(args));
        return command;
    }

    public static Ended run(String... command) throws IOException, InterruptedException {
        return run(new ProcessBuilder(command));
    }

    public static Ended run(ProcessBuilder builder) throws IOException, InterruptedException {
        Path out = Files.createTempFile("out", ".txt");
        Path err = Files.createTempFile("err", ".txt");
        Process process =
                builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
        try {
            assertThat(process.waitFor(4, TimeUnit.MINUTES))
                    .as("%s ends", builder.command().get(0))
                    .isTrue();
            return new Ended(process.exitValue(), Files.readString(out), Files.readString(err));
        } finally {
            process.destroyForcibly();
            Files.delete(out);
            Files.delete(err);
        }
    }

    /** The standard output of a process that must succeed. */
    public static String output(ProcessBuilder builder) throws IOException, InterruptedException {
        Ended ended = run(builder);
        assertThat(ended.status()).as(ended.out() + ended.err()).isZero();
        return ended.out();
    }

    /** Starts a server whose output goes to the log. */
    public static Process start(ProcessBuilder builder, Path log) throws IOException {
        return builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    }

    public static void awaitReady(Process process, Path log) throws IOException {
        await().atMost(Duration.ofMinutes(2))
                .until(() -> !process.isAlive() || Files.readString(log).contains("ready"));
        assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
    }

    public static void stop(Process process) throws InterruptedException {
        process.destroy();
        if (!process.waitFor(40, TimeUnit.SECONDS)) {
            process.destroyForcibly().waitFor();
        }
    }

    /** Skips a test whose tool is missing, except under .ci/run, which installs them all. */
    public static void require(boolean present, String tool) {
        if (System.getenv("SLUICE_TEST_TOOLS") != null) {
            assertThat(present).as(tool + " is there").isTrue();
        }
        assumeTrue(present, tool + " is absent");
    }

    public static void requireOnPath(String program) {
        require(
                Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                        .anyMatch(folder -> Files.isExecutable(Path.of(folder, program))),
                program);
    }
}
