package dev.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.bench.RandIndex;
import dev.sluice.testing.EmbeddingService;
import dev.sluice.testing.Samples;
import dev.sluice.testing.Tickets;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as their owners have them. Row r is in group r % 3. */
class RealTablesTest {
    private static final int ROWS = 150;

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
                .hasSize(15);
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

    @Test
    void fitNamesTheFileAndTheLineOfABadEntry() throws IOException {
        String banner = "%%MatrixMarket matrix coordinate real general\n1 2 2\n1 1 1\n";
        Path map = Files.writeString(folder.resolve("B.mtx"), banner + "1 2 -1\n");
        Path targets = Files.writeString(folder.resolve("y.txt"), "0\n4\n");
        String[] fit = {"fit", "--map=" + map, "--target=" + targets, "--lambda=1"};
        assertThat(json(fit).get("objective").asDouble()).isBetween(2.999999, 3.000001);

        Files.writeString(targets, "%%MatrixMarket matrix array unsigned-integer general\n%\n2 1\n0\n4\n");
        assertThat(json(fit).get("objective").asDouble()).isBetween(2.999999, 3.000001);

        for (List<String> bad :
                List.of(List.of("1 2 NaN", "B.mtx, line 4"), List.of("1 3 1", "outside"), List.of("", "ends before"))) {
            Files.writeString(map, banner + bad.get(0));
            assertThat(run(new StringWriter(), fit)).isEqualTo(2);
            assertThat(notices).contains(bad.get(1));
        }
    }

    @Test
    void columnsThatShareNoStructureSliceNothing() throws IOException {
        groups(
                "find",
                table(
                        "age,spend,flag,zip,noise",
                        row -> near(row, 9) + "," + 50 * near(row + 1, 9) + "," + random.nextInt(2) + ","
                                + (10_000 + 40_000 * random.nextInt(3) + random.nextInt(50)) + ","
                                + random.nextGaussian()));
        assertThat(notices).contains("'flag', 'zip', 'noise' share no structure");
    }

    @Test
    void longTailsAndCodesSetNoScale() throws IOException {
        groups("find", table("spend,refunds", row -> Math.exp(near(row, 9) / 3) + "," + Math.exp(near(row, 9) / 3)));
        assertThat(notices).contains("logarithms");
        groups(
                "find",
                table(
                        "depth,salt,heat",
                        row -> (row % 17 == 0 ? -999 : near(row, 15)) + "," + 20 * near(row, 15) + ","
                                + near(row + 1, 15)));
        assertThat(notices).contains("-999 in 'depth'");
    }

    @ParameterizedTest
    @ValueSource(strings = {"9.99 19.99 99.99", "5 20 99", "10 20 30"})
    void tiersAreGroupsAndNoCodes(String prices) throws IOException {
        List<String> tiers = List.of(prices.split(" "));
        groups("find", table("price,hours", row -> tiers.get(row % 3) + "," + 5 * near(row, 0)));
        assertThat(notices).doesNotContain("missing value");
    }

    @ParameterizedTest
    @ValueSource(strings = {"q1,q2,q3,q4,q5,q6", "taste,price,speed,look,size,help"})
    void codesOnAScaleAreMissingValues(String header) throws IOException {
        groups(
                "find",
                table(
                        header,
                        row -> IntStream.range(0, 6)
                                .mapToObj(k -> row % 17 == k
                                        ? "" + (98 + row % 2)
                                        : "" + (1 + (row + k) % 3 * 5 / 2 + random.nextInt(2)))
                                .collect(Collectors.joining(","))));
        assertThat(notices).contains("98 to 99 in '");
    }

    @Test
    void aTimeNeedsAWordAndValuesThatSaySo() throws IOException {
        groups(
                "find",
                table(
                        "lifetime_value,time_on_site,createdAt",
                        row -> (31_000 + 1000 * near(row, 11)) + "," + (31_000 + 1000 * near(row, 11)) + ","
                                + (1_700_000_000 + random.nextInt(1_000_000))));
        assertThat(notices).startsWith("notice: 'createdAt' holds times");
    }

    @Test
    void lengthsOfEmbeddingsCountOnlyIfTheyMeanSomething() throws IOException {
        double[][] centres = Stream.generate(() -> random.doubles(40, -1, 1).toArray())
                .limit(3)
                .toArray(double[][]::new);
        BiFunction<double[], Double, String> around = (centre, length) -> Arrays.stream(centre)
                .mapToObj(value -> "" + length * (value + 0.3 * random.nextGaussian()))
                .collect(Collectors.joining(",", "\"[", "]\""));
        groups("find", table("v", row -> around.apply(centres[row % 3], Math.exp(random.nextGaussian()))));
        assertThat(notices).contains("compared by direction");

        int[] labels =
                labels(json("find", table("v", row -> around.apply(centres[row % 3], row % 50 == 0 ? 0.0 : 1.0))));
        assertThat(IntStream.range(0, ROWS).filter(row -> labels[row] < 0)).containsExactly(0, 50, 100);

        groups(
                "find",
                table(
                        "v",
                        row -> around.apply(
                                Arrays.stream(centres[0])
                                        .map(value -> value * (row % 3))
                                        .toArray(),
                                1.0)));
        assertThat(notices).doesNotContain("direction");
    }

    @Test
    void categoriesFormGroupsAndAreNamedInTheSummary() throws IOException {
        String file = table(
                "plan,pays,device,term,region",
                row -> IntStream.range(0, 5)
                        .mapToObj(column -> List.of("basic", "business", "family")
                                .get(row / 3 % 12 == column ? random.nextInt(3) : row % 3))
                        .collect(Collectors.joining(",")));
        groups("find", file);
        StringWriter out = new StringWriter();
        run(out, "find", file);
        assertThat(out.toString()).contains("plan = business");
    }

    @Test
    void embeddingsAreDescribedByTheirWordsAndExamples() throws IOException {
        Tickets tickets = new Tickets(1);
        Path file = Files.write(
                folder.resolve("tickets.jsonl"),
                IntStream.range(0, ROWS).mapToObj(row -> tickets.next(row % 3)).toList());

        JsonNode result = groups("find", file.toString());

        assertThat(result.get("centroids").get(0)).hasSize(64);
        JsonNode first = result.get("descriptions").get(labels(result)[0]);
        assertThat(first.get("words").toString()).contains("parcel", "delivery").doesNotContain("hello", "today");
        assertThat(first.get("examples")).hasSize(5).allMatch(id -> id.asInt() % 3 == 0);
    }

    @Test
    void linesOfTextAreClusteredByTheirMeaning() throws IOException {
        List<String> subjects = List.of(
                "my parcel %s has not arrived", "I forgot the password of account %s", "the app crashes on screen %s");
        List<String> lines = new ArrayList<>(IntStream.range(0, ROWS)
                .mapToObj(row -> subjects.get(row % 3).formatted(random.nextInt(1000)))
                .toList());
        String file = Files.write(folder.resolve("tickets.txt"), lines).toString();
        groups("find", file);

        lines.set(4, " ");
        lines.set(5, lines.get(5).repeat(60));
        Files.write(Path.of(file), lines);
        int[] labels = labels(json("cluster", file, "--lambda", "0.1"));
        assertThat(IntStream.range(0, ROWS).filter(row -> labels[row] < 0)).containsExactly(4);
        assertThat(notices).contains("1 text is empty", "1 text is too long").doesNotContain("--missing");
    }

    @Test
    void aServiceEmbedsInPlaceOfTheBuiltInModel() throws IOException {
        String file =
                table("price,body", row -> near(row + row / 3, 9) + "," + ("subject" + row % 3 + " ").repeat(3) + row);
        String token = Files.writeString(folder.resolve("token"), "secret\n").toString();
        try (EmbeddingService service = new EmbeddingService()) {
            JsonNode result = groups(
                    "find",
                    file,
                    "--embed=body",
                    "--embed-url=" + service.url(),
                    "--embed-model=m",
                    "--embed-token-file=" + token);
            assertThat(result.get("centroids").get(0)).hasSize(EmbeddingService.DIMENSION);
            assertThat(service.requests)
                    .allMatch(request -> request.authorization().equals("Bearer secret"));

            assertThat(run(new StringWriter(), "find", file, "--embed-url=" + service.url(), "--embed-model=m"))
                    .isEqualTo(2);
            assertThat(notices).contains("give --embed NAME");
        }
    }

    @Test
    void idsThatPassAsMoneyAreEscapedInTheOutput() throws IOException {
        Path out = folder.resolve("out.csv");
        groups(
                "find",
                table(
                        "id,u,v",
                        row -> (row % 2 == 0 ? "+A$" : "-AB$") + row + "," + near(row, 20) + "," + near(row, 20)),
                "--id-column",
                "id",
                "--output",
                out.toString());
        assertThat(Files.readAllLines(out).stream().skip(1)).allMatch(line -> line.matches("\"?'.*"));
    }

    @Test
    void aFarOutlierDoesNotJoinSmallGroups() throws IOException {
        Stream<String> rows = IntStream.range(0, 12).mapToObj(row -> near(row, 100) + "," + near(row + 1, 100));
        Path file = Files.write(
                folder.resolve("few.csv"),
                Stream.concat(rows, Stream.of("5000,5000")).toList());
        int[] labels = Arrays.copyOf(labels(json("find", file.toString())), 12);
        assertThat(RandIndex.adjusted(
                        labels, IntStream.range(0, 12).map(row -> row % 3).toArray()))
                .isEqualTo(1);
    }

    /** Each is a case of its own kind, whose labels are beside it; a saved table has row r in group r % 3. */
    @ParameterizedTest
    @ValueSource(strings = {"columns/*", "saved/*", "exports/[!h]*", "embeddings/{app,ba,numpy,rows,vector}*"})
    @Tag("slow")
    void theAwkwardFilesGiveTheirGroups(String glob) throws IOException {
        Path kind = Samples.shared("inputs/" + glob.substring(0, glob.indexOf('/')));
        PathMatcher wanted = kind.getFileSystem().getPathMatcher("glob:**/" + glob);
        try (Stream<Path> files = Files.list(kind).filter(wanted::matches)) {
            List<Path> cases =
                    files.filter(path -> !path.toString().endsWith(".labels")).toList();
            assertThat(cases).isNotEmpty();
            for (Path file : cases) {
                int[] found = labels(
                        file.toString().contains("faces")
                                ? json("find", file.toString(), "--min-size=3")
                                : json("find", file.toString()));
                Path beside = Path.of(file.toString().replaceFirst("(\\.\\w+)?$", ".labels"));
                int[] truth = Files.exists(beside)
                        ? Files.readAllLines(beside).stream()
                                .mapToInt(Integer::parseInt)
                                .toArray()
                        : IntStream.range(0, found.length).map(row -> row % 3).toArray();
                int[] rows = IntStream.range(0, truth.length)
                        .filter(row -> truth[row] >= 0)
                        .toArray();
                assertThat(RandIndex.adjusted(
                                Arrays.stream(rows).map(row -> found[row]).toArray(),
                                Arrays.stream(rows).map(row -> truth[row]).toArray()))
                        .as(file.toString())
                        .isGreaterThan(0.9);
            }
        }
    }
}
