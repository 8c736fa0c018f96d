package dev.sluice.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.bench.RandIndex;
import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.cluster.Edge;
import dev.sluice.cluster.Options;
import dev.sluice.testing.Oracle;
import dev.sluice.testing.Processes;
import dev.sluice.testing.Samples;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged archive and the examples, as a user would run them. */
class DistributionIT {
    private static final String VERSION = Chart.version();
    private static final String JDK = System.getProperty("java.home");
    private static final String OTHER_JDK = System.getenv().getOrDefault("SLUICE_TEST_OTHER_JDK", JDK);

    @TempDir
    static Path folder;

    private static Path home;
    private static Process dev;
    private static String servers;

    @BeforeAll
    static void unpackAndStart() throws Exception {
        home = Files.createDirectory(folder.resolve("any where"));
        Processes.output(new ProcessBuilder(
                "tar", "-xzf", "target/sluice-" + VERSION + ".tar.gz", "-C", home.toString(), "--strip-components=1"));
        int port = EmbeddedBroker.freePort(0);
        servers = "127.0.0.1:" + port;
        ProcessBuilder builder = sluice("dev", "--port", String.valueOf(port), "--http-port", "0");
        builder.environment().put("JAVA_OPTS", "-Xmx512m -Djava.io.tmpdir=" + folder);
        dev = Processes.start(builder, folder.resolve("dev.log"));
        Processes.awaitReady(dev, folder.resolve("dev.log"));
    }

    @AfterAll
    static void stopAndLeaveNothingBehind() throws Exception {
        Processes.stop(dev);
        assertThat(Files.readAllLines(folder.resolve("dev.log")))
                .allMatch(line -> line.startsWith("ready") || line.startsWith("WARNING: "));
        try (Stream<Path> left = Files.list(folder)) {
            assertThat(left).noneMatch(path -> path.getFileName().toString().startsWith("sluice-"));
        }
    }

    @Test
    void theDemoSeesASubjectBorn() throws Exception {
        ProcessBuilder demo = sluice("demo");
        demo.environment().put("JAVA_HOME", OTHER_JDK);
        assertThat(Processes.output(demo))
                .containsSubsequence(
                        "BORN", "parcel", "sluice name", "something new", "BORN", "app", "\"Charged twice\" has")
                .doesNotContain("\\u");
    }

    @Test
    void theVectorKernelsRunWithoutAWarning() throws Exception {
        for (String jdk : List.of(JDK, OTHER_JDK)) {
            ProcessBuilder command = sluice("cluster", home + "/examples/shops.csv", "--lambda=1", "--tolerance=1e-6");
            command.environment().putAll(Map.of("JAVA_HOME", jdk, "JAVA_OPTS", "-Xlog:class+load"));
            Processes.Ended ended = Processes.run(command);

            assertThat(ended.status()).isZero();
            assertThat(ended.out().lines().filter(line -> line.contains("jdk.incubator.vector.FloatVector")))
                    .isNotEmpty();
            assertThat(ended.err()).doesNotContain("WARNING");
        }
    }

    @Test
    void theModelComesWithTheArchiveAndItsDebugSymbolsDoNot() throws Exception {
        Path texts = Files.write(folder.resolve("texts.txt"), List.of("my parcel is late", "reset my password"));
        ProcessBuilder command = sluice("find", texts.toString(), "--json");
        command.environment().put("JAVA_HOME", OTHER_JDK);
        Processes.Ended ended = Processes.run(command);
        assertThat(ended.err()).doesNotContain("WARNING");
        assertThat(new ObjectMapper().readTree(ended.out()).get("centroids").get(0))
                .hasSize(384);
        try (Stream<Path> jars = Files.list(home.resolve("lib"))) {
            assertThat(jars.filter(jar -> jar.getFileName().toString().startsWith("onnxruntime")))
                    .singleElement()
                    .matches(jar -> jar.toFile().length() < 50e6);
        }
    }

    @Test
    void thePapersPathComesBackOverKafka() throws Exception {
        double[][] points = Samples.sharedNumbers("data/mnist-10000.csv", 0);
        double[][] reference = Samples.sharedNumbers("reference/mnist-10000.csv", 1);
        double[][] partitions = Samples.sharedNumbers("reference/mnist-10000-partitions.csv", 1);
        List<Edge> edges = Oracle.edges(points, 10, 0.5);
        Processes.output(sluice(
                "send",
                Samples.shared("data/mnist-10000.csv").toAbsolutePath().toString(),
                "--stream",
                "m",
                "--bootstrap-servers",
                servers));
        List<String> lines = Processes.output(sluice(
                        "request",
                        "--stream",
                        "m",
                        "--lambda",
                        "10:-0.2:1",
                        "--neighbors",
                        "10",
                        "--phi",
                        "0.5",
                        "--json",
                        "--bootstrap-servers",
                        servers))
                .lines()
                .toList();
        assertThat(lines).hasSize(46);
        ObjectMapper json = new ObjectMapper();
        for (int i = 0; i < 46; i++) {
            JsonNode result = json.readTree(lines.get(i));
            double[] row = reference[45 - i];
            int[] labels = json.convertValue(result.get("labels"), int[].class);
            assertThat(result.get("lambda").asDouble()).isEqualTo(row[0]);
            assertThat(result.get("status").asText()).isEqualTo("OPTIMAL");
            assertThat(Oracle.objective(
                            points,
                            edges,
                            Options.Norm.L2,
                            row[0],
                            labels,
                            json.convertValue(result.get("centroids"), double[][].class)))
                    .isBetween(row[1], row[2] * (1 + 1e-6) / (1 - 1e-6));
            int column = List.of(1.0, 5.0, 10.0).indexOf(row[0]);
            if (column >= 0) {
                assertThat(RandIndex.adjusted(
                                labels,
                                Arrays.stream(partitions)
                                        .mapToInt(cells -> (int) cells[column])
                                        .toArray()))
                        .isGreaterThanOrEqualTo(0.995);
            }
        }
    }

    @Test
    void thePythonExampleGetsItsThreeBlobs() throws Exception {
        String python = python();
        Path examples = home.resolve("examples/python");
        String request = Processes.output(new ProcessBuilder(
                        python, examples.resolve("produce.py").toString(), servers, "python"))
                .strip();
        assertThat(Processes.output(new ProcessBuilder(
                        python, examples.resolve("consume.py").toString(), servers, request)))
                .contains("OPTIMAL", "sizes [100, 100, 100]");
    }

    /** It installs the artifact in the local Maven repository, so only .ci/run does it. */
    @Test
    void anotherProjectUsesTheLibraryAndTheClientWithoutTheBroker() throws Exception {
        assumeTrue(System.getenv("SLUICE_TEST_TOOLS") != null, "run .ci/run for this test");
        Processes.output(new ProcessBuilder(
                "mvn",
                "-B",
                "-q",
                "install:install-file",
                "-Dfile=target/sluice-" + VERSION + ".jar",
                "-DpomFile=pom.xml"));
        String out =
                Processes.output(new ProcessBuilder("mvn", "-B", "-X", "compile", "exec:java", "-Dexec.args=" + servers)
                        .directory(home.resolve("examples/java").toFile()));
        assertThat(out).contains("library: OPTIMAL [0, 0, 0, 0, 1, 1]", "worker: OPTIMAL [0, 0, 0, 0, 1, 1]");
        assertThat(out.lines()
                        .filter(line -> line.contains("classpathElements = "))
                        .findFirst()
                        .orElseThrow())
                .contains("kafka-clients")
                .doesNotContain(
                        "kafka_2.13",
                        "kafka-streams",
                        "logback",
                        "log4j",
                        "picocli",
                        "micrometer",
                        "parquet",
                        "onnxruntime",
                        "minilm");
        assertThat(List.of("sources", "javadoc"))
                .allMatch(kind -> Files.exists(Path.of("target", "sluice-" + VERSION + "-" + kind + ".jar")));
    }

    @Test
    void anAbsentBrokerOrWorkerIsNamed() throws Exception {
        Processes.Ended noBroker = Processes.run(
                sluice("request", "--stream", "s", "--bootstrap-servers", "127.0.0.1:" + EmbeddedBroker.freePort(0)));
        assertThat(noBroker.status()).isOne();
        assertThat(noBroker.err())
                .contains("no Kafka broker answers", "sluice dev")
                .doesNotContain("\tat ");
        Processes.Ended noWorker = Processes.run(sluice(
                "request",
                "--stream",
                "s",
                "--bootstrap-servers",
                servers,
                "--timeout",
                "1",
                "-X",
                "topic.prefix=other."));
        assertThat(noWorker.err()).contains("no worker is running", "sluice worker");
    }

    @Test
    void theWalkThroughEndsInASplit() throws Exception {
        Processes.requireOnPath("kcat");
        String script = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(home.resolve("docs/walkthrough.md")))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());
        ProcessBuilder shell = new ProcessBuilder(
                        "bash",
                        "-eo",
                        "pipefail",
                        "-c",
                        script.replace("localhost:9092", servers)
                                .replace("--page-port 8081", "--page-port 0")
                                .replace("python3 ", python() + " "))
                .directory(home.toFile());
        shell.environment().put("SLUICE_BOOTSTRAP_SERVERS", servers);
        assertThat(Processes.output(shell))
                .containsPattern("BORN.*app")
                .contains("3 clusters in 120 points", "orders", "distance", "version 2")
                .containsPattern("cluster 3 split from [012], with \\d\\d points");
    }

    private static String python() throws Exception {
        String python = "/usr/bin/python3";
        Processes.require(
                new File(python).exists()
                        && Processes.run(python, "-c", "import avro, confluent_kafka")
                                        .status()
                                == 0,
                "Python with avro and confluent_kafka");
        return python;
    }

    private static ProcessBuilder sluice(String... args) {
        return new ProcessBuilder(Stream.concat(Stream.of(home.resolve("sluice").toString()), Arrays.stream(args))
                        .toList())
                .directory(folder.toFile());
    }
}
