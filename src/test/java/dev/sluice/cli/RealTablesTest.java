package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.bench.RandIndex;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as their owners have them. Row r is in group r % 3. */
class RealTablesTest {
    private static final int ROWS = 90;

    private final Random random = new Random(1);

    @TempDir
    Path folder;

    private String notices;

    @ParameterizedTest
    @ValueSource(strings = {"CustomerID", "customer_id", "line", "Order No"})
    void aColumnThatNumbersTheRowsIsTheId(String name) throws IOException {
        String file = table(name + ",u,v", row -> (1000 + row) + "," + near(row, 8) + "," + near(row + 1, 8));
        assertThat(groups("find", file).get("ids").get(2).asText()).isEqualTo("1002");
        assertThat(notices).contains("--no-id-column");
        assertThat(json("find", file, "--no-id-column").get("centroids").get(0)).hasSize(3);
        assertThat(json("cluster", file, "--lambda", "1").get("centroids").get(0))
                .hasSize(3);
        assertThat(notices).contains("--id-column");
    }

    @Test
    void yesAndNoAreRead() throws IOException {
        groups(
                "find",
                table(
                        "a,b,c,d,e,f",
                        row -> IntStream.range(0, 6)
                                .mapToObj(k -> k / 2 == row % 3 ? "Yes" : "no")
                                .collect(Collectors.joining(","))),
                "--clusters",
                "3");
        assertThat(notices).contains("yes and no");
    }

    @Test
    void roundingNoiseIsNotScaledUp() throws IOException {
        groups(
                "cluster",
                table(
                        "u,sum,zero,float",
                        row -> near(row, 20) + "," + (random.nextBoolean() ? 0.1 + 0.2 : 0.3) + ","
                                + 1e-17 * random.nextInt(3) + "," + (random.nextBoolean() ? "1.0" : "0.99999994")),
                "--standardize",
                "--clusters",
                "3");
    }

    @Test
    void placesAreKnownByTheirNamesAloneOrAmongOthers() throws IOException {
        IntFunction<String> place = row -> Math.IEEEremainder(180 + near(row, 40), 360) + "," + near(row, 10);
        groups("find", table("Longitude,Latitude", place));
        assertThat(notices).contains("--metric euclidean");
        groups("find", table("shop_lng,shop_lat,sales", row -> place.apply(row) + "," + 1000 * near(row, 10)));
    }

    @Test
    void cosineLeavesOutLengths() throws IOException {
        groups(
                "find",
                table("u,v,w", row -> {
                    double length = Math.exp(3 * random.nextGaussian());
                    return IntStream.range(0, 3)
                            .mapToObj(k -> String.valueOf(length * (random.nextGaussian() + (k == row % 3 ? 20 : 0))))
                            .collect(Collectors.joining(","));
                }),
                "--metric",
                "cosine");
    }

    @Test
    void rowsWithGapsArePlacedOrLeftOutAndJoinBack() throws IOException {
        List<String> gaps = List.of("", "NA", "NaN", "null", "?");
        String file = table(
                "note,u,v",
                row -> row == 7
                        ? "=none,,"
                        : "same," + (row % 11 == 1 ? gaps.get(row % 5) : near(row, 20)) + "," + near(row + 1, 20));
        Path rows = folder.resolve("rows.csv");
        int[] labels = labels(json("find", file, "--output-rows", rows.toString()));
        assertThat(IntStream.range(0, ROWS)).allMatch(row -> labels[row] == (row == 7 ? -1 : labels[row % 3]));
        assertThat(Arrays.stream(labels).distinct()).hasSize(4);
        assertThat(Files.readAllLines(rows))
                .hasSize(ROWS + 1)
                .startsWith("note,u,v,cluster")
                .contains("'=none,,,-1");
        assertThat(Arrays.stream(labels(json("cluster", file, "--lambda", "1", "--missing", "drop")))
                        .filter(label -> label < 0))
                .hasSize(10);
        assertThat(run(new StringWriter(), "cluster", file)).isEqualTo(2);
        assertThat(notices).contains("--missing");
    }

    @Test
    void savedPointsKeepTheirWeights() throws IOException {
        String points = folder.resolve("points.csv").toString();
        String graph = folder.resolve("graph.csv").toString();
        JsonNode found = groups(
                "find",
                table("u,n", row -> near(row, 20) + "," + (1 + row % 2)),
                "--weight-column",
                "n",
                "--clusters",
                "3",
                "--save-points",
                points,
                "--save-graph",
                graph);
        assertThat(json(
                                "cluster",
                                points,
                                "--weight-column",
                                "weight",
                                "--edges",
                                graph,
                                "--lambda",
                                found.get("lambda").asText())
                        .get("objective")
                        .asDouble())
                .isCloseTo(found.get("objective").asDouble(), withinPercentage(4e-4));
    }

    private double near(int row, double apart) {
        return row % 3 * apart + random.nextGaussian();
    }

    private String table(String header, IntFunction<String> row) throws IOException {
        return Files.write(
                        folder.resolve("table.csv"),
                        Stream.concat(
                                        Stream.of(header),
                                        IntStream.range(0, ROWS).mapToObj(row))
                                .toList())
                .toString();
    }

    private JsonNode groups(String... args) throws IOException {
        JsonNode result = json(args);
        assertThat(RandIndex.adjusted(
                        labels(result),
                        IntStream.range(0, ROWS).map(row -> row % 3).toArray()))
                .isEqualTo(1);
        return result;
    }

    private static int[] labels(JsonNode result) {
        return new ObjectMapper().convertValue(result.get("labels"), int[].class);
    }

    private JsonNode json(String... args) throws IOException {
        StringWriter out = new StringWriter();
        assertThat(run(out, Stream.concat(Stream.of(args), Stream.of("--json")).toArray(String[]::new)))
                .as(() -> notices)
                .isZero();
        return new ObjectMapper().readTree(out.toString());
    }

    private int run(StringWriter out, String... args) {
        StringWriter err = new StringWriter();
        int status = Main.run(new PrintWriter(out), new PrintWriter(err), args);
        notices = err.toString();
        return status;
    }
}
