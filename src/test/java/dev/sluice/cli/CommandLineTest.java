package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.cli.report.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandLineTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @TempDir
    Path folder;

    private String data;

    @BeforeEach
    void writeData() throws IOException {
        data = Files.writeString(folder.resolve("data.csv"), "name,x,y\na,0,0.5\nb,0,1\nc,1,0\nd,9,9\n=e,9,8\n")
                .toString();
    }

    @Test
    void jsonHasTheFixedKeysInTheOrderAsked() throws IOException {
        assertThat(run("cluster", data, "--lambda", "2:-1:1,0", "--phi", "0.5", "--id-column", "name", "--json"))
                .isZero();
        List<JsonNode> lines = new ObjectMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(out.toString())
                .readAll();
        assertThat(lines).extracting(line -> line.get("lambda").asDouble()).containsExactly(2.0, 1.0, 0.0);
        assertThat(lines.get(0).fieldNames())
                .toIterable()
                .startsWith(
                        "lambda",
                        "status",
                        "objective",
                        "dualObjective",
                        "gap",
                        "clusters",
                        "ids",
                        "labels",
                        "centroids",
                        "clusterIds",
                        "rounds",
                        "warmStart",
                        "seconds");
        assertThat(lines.get(0).get("ids")).hasToString("[\"a\",\"b\",\"c\",\"d\",\"=e\"]");
        assertThat(lines.get(0).get("labels")).hasToString("[0,0,0,1,1]");
    }

    @Test
    void withNoOptionsItRecommendsAndWritesOneClustering() throws IOException {
        Path output = folder.resolve("out.csv");
        assertThat(run("cluster", data, "--id-column", "name", "--output", output.toString()))
                .isZero();
        assertThat(out.toString()).contains("2 clusters of sizes 3 2");
        assertThat(Files.readAllLines(output)).containsExactly("id,cluster", "a,0", "b,0", "c,0", "d,1", "'=e,1");
    }

    @Test
    void findDescribesTheGroupsInTheTablesOwnUnitsAndClusterCanCheckIt() throws IOException {
        Random random = new Random(1);
        String table = Files.write(
                        folder.resolve("birds.csv"),
                        Stream.concat(
                                        Stream.of("beak,grams"),
                                        IntStream.range(0, 150)
                                                .mapToObj(row -> ((row < 90 ? 2 : 5) + 0.2 * random.nextGaussian())
                                                        + "," + (4000 + 500 * random.nextGaussian())))
                                .toList())
                .toString();
        assertThat(run("find", table)).isZero();
        assertThat(out.toString())
                .contains("2 clusters in 150 points", "60.0%", "low beak", "high beak", "Certified optimal")
                .containsPattern(" [34]\\d{3}  ");
        assertThat(err.toString()).contains("'grams' shares no structure", "--columns");
        assertThat(run("find", table, "--as-is")).isZero();
        assertThat(err.toString()).contains("'grams' varies", "--no-standardize");

        String points = folder.resolve("points.csv").toString();
        String graph = folder.resolve("graph.csv").toString();
        JsonNode found = json("find", table, "--json", "--noise", "--save-points", points, "--save-graph", graph);
        JsonNode check = json(
                "cluster",
                points,
                "--edges",
                graph,
                "--lambda",
                found.get("lambda").asText(),
                "--json");
        assertThat(check.get("objective").asDouble())
                .isCloseTo(found.get("objective").asDouble(), withinPercentage(4e-4));
        assertThat(found.get("alternatives").isArray()).isTrue();
        assertThat(found.get("attached"))
                .allMatch(row -> found.get("labels").get(row.asInt()).asInt() == -1);
    }

    @Test
    void anUnfinishedPathIsNotCalledTheMostStable() {
        run("cluster", data, "--iteration-limit", "1", "--tolerance", "1e-12");
        assertThat(out.toString()).contains("cut the path short").doesNotContain("Most stable");
        assertThat(err.toString()).contains("sluice find");
    }

    private JsonNode json(String... args) throws IOException {
        out.getBuffer().setLength(0);
        assertThat(run(args)).isZero();
        return new ObjectMapper().readTree(out.toString());
    }

    @Test
    void ownEdgesReplaceTheNeighbours() throws IOException {
        Path edges = Files.writeString(folder.resolve("edges.csv"), "0,3,1\n1,4,0.5\n");
        assertThat(run("cluster", data, "--edges", edges.toString(), "--lambda", "100", "--json"))
                .isZero();
        assertThat(out.toString()).contains("\"labels\":[0,1,2,0,1]");
    }

    @Test
    void aResultThatIsNotOptimalIsStatusOne() {
        assertThat(run("cluster", data, "--lambda", "0.4", "--tolerance", "1e-12", "--iteration-limit", "1"))
                .isOne();
        assertThat(out.toString()).contains("ITERATION_LIMIT");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "cluster DATA --lambda -1|lambda must be",
                "cluster DATA --lambda 1:-1:5|steps away",
                "cluster DATA --lambda 1:0:5|start:step:end",
                "cluster DATA --lambda NaN|--lambda",
                "cluster DATA --lambda 1 --clusters 2|not both",
                "cluster DATA --neighbors 0|neighbors",
                "cluster DATA --norm 3|--norm",
                "cluster DATA --solver newton|--solver",
                "cluster DATA --columns q|no column 'q'",
                "cluster DATA --output DATA|already an input",
                "cluster missing.csv|no such file",
                "clutser|cluster",
                "request --lambda 1|--stream",
                "worker -X max.pints=1|max.pints"
            })
    void aMistakeIsStatusTwoWithItsCauseAndNoStackTrace(String command, String cause) {
        assertThat(run(command.replace("DATA", data).split(" ", -1))).isEqualTo(2);
        assertThat(err.toString()).contains(cause).doesNotContain("\tat ", "Exception");
        assertThat(out.toString()).isEmpty();
    }

    @Test
    void hasHelpAVersionAndCompletion() {
        assertThat(run("--version") + run("send", "--help") + run("completion")).isZero();
        assertThat(out.toString())
                .containsPattern("sluice \\d+\\.\\d+")
                .contains("Examples:", "sluice send data.csv", "complete -F");
    }

    @Test
    void usersTextCannotDriveTheTerminal() {
        assertThat(Console.printable("a\nb\u001B[2J")).isEqualTo("a\\u000ab\\u001b[2J");
    }

    private int run(String... args) {
        return Main.run(new PrintWriter(out), new PrintWriter(err), args);
    }
}
