package dev.sluice.data.features;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.cluster.Options;
import dev.sluice.data.formats.Dialect;
import dev.sluice.data.formats.Records;
import dev.sluice.data.formats.TableException;
import dev.sluice.data.table.Measure;
import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecordPointsTest {
    private final List<String> filled = new ArrayList<>();

    @Test
    void aRecordGetsThePointThatItsRowGetsInAFile() {
        Random random = new Random(1);
        List<Map<String, Object>> records = IntStream.range(0, 200)
                .mapToObj(row -> Map.<String, Object>of(
                        "depth",
                        row % 40 == 7 ? -999 : 10 * (row % 3) + random.nextDouble(),
                        "noise",
                        random.nextGaussian(),
                        "rating",
                        row % 3 + random.nextInt(2),
                        "water",
                        row % 40 == 8 ? Map.of() : Map.of("salt", 500 * (row % 3) + 50 * random.nextDouble())))
                .toList();
        Records all = new Records();
        records.forEach(record -> all.add(1, record));
        Prepared table = Prepared.of(
                TableReader.read(
                        all.sheet(),
                        new TableOptions(
                                null, null, List.of(), Dialect.DETECT, EnumSet.allOf(TableOptions.Reading.class))),
                null,
                new Prepared.Care(Prepared.Scale.IF_UNITS_DIFFER, false, false),
                Prepared.Missing.NEAREST,
                unused -> {});
        RecordPoints points = new RecordPoints(table.used().measures(), table.encoding(), table.donors());

        for (int row = 0; row < records.size(); row++) {
            assertThat(points.point(records.get(row), filled::add))
                    .containsExactly(table.points().row(row));
        }
        assertThat(filled).hasSize(10).containsOnly("depth", "water.salt");
        assertThatThrownBy(() -> points.point(Map.of("other", 1), filled::add))
                .hasMessageContaining("none of the values");
    }

    @Test
    void whatTheFirstPipesStoredGivesTheirPoints() throws IOException {
        Encoding stored = new ObjectMapper().readValue("""
                {"metric": "EUCLIDEAN", "features": [
                 {"column": 0, "form": "NUMBER", "knee": 0, "centre": 1, "scale": 2, "step": 0, "code": 99},
                 {"column": 1, "form": "LEVELS", "knee": 2, "centre": 0, "scale": 0.5, "step": 0}]}""", Encoding.class);
        RecordPoints points = new RecordPoints(
                List.of(
                        new Measure("v.0", Measure.Kind.NUMBER, 1, List.of()),
                        new Measure("plan", Measure.Kind.CATEGORY, 1, List.of("a", "b"))),
                stored,
                List.of());

        assertThat(points.point(Map.of("v", Map.of("0", "98"), "plan", "b"), filled::add))
                .containsExactly(48.5, 0, 2);
        assertThat(points.point(Map.of("v.0", 99, "plan", "c"), filled::add)).containsExactly(0, 0, 0);
        assertThatThrownBy(() -> points.point(Map.of("plan", "a"), filled::add))
                .isInstanceOfSatisfying(
                        TableException.class, e -> assertThat(e.column()).isEqualTo("v.0"));
    }

    @Test
    void aVectorOfFloatsIsNotCopiedButIsChecked() {
        RecordPoints points = new RecordPoints(
                List.of(new Measure("v", Measure.Kind.VECTOR, 20, List.of())),
                new Encoding(List.of(), Options.Metric.EUCLIDEAN),
                List.of());
        float[] vector = new float[20];
        assertThat(points.floats(Map.of("v", vector), filled::add)).isSameAs(vector);

        vector[3] = Float.NaN;
        for (Object bad : List.of(vector, Arrays.copyOf(vector, 21), List.of(), "failed")) {
            assertThatThrownBy(() -> points.floats(Map.of("v", bad), filled::add))
                    .isInstanceOf(TableException.class);
        }
    }
}
