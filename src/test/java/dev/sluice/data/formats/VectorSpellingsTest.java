package dev.sluice.data.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.data.table.Table;
import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableOptions.Reading;
import dev.sluice.data.table.TableReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same vectors, beside a count of tokens. In a pattern, V is a row's numbers, # its number, and «…» stands for each row. */
class VectorSpellingsTest {
    private static final Random RANDOM = new Random(1);
    private static final double[][] VECTORS = Stream.generate(
                    () -> RANDOM.doubles(32, -1, 1).map(value -> (float) value).toArray())
            .limit(24)
            .toArray(double[][]::new);

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "[V]|np.float32(%s)",
                "[V]|'%s'",
                "[V]|Decimal('%s')",
                "tensor([V], device='cuda:0', grad_fn=<MeanBackward1>)|%s",
                "WrappedArray(V)|%s",
                "{'index': 0, 'embedding': [V]}|%s"
            })
    void aPrintedVectorIsItsRunOfNumbers(String cell, String item) {
        assertThat(csv(row -> cell.replace("V", numbers(row, item))).points()).isDeepEqualTo(VECTORS);
    }

    @Test
    void bytesAreTheTypeThatGivesModerateNumbers() {
        List<Function<byte[], String>> spellings = List.of(
                Base64.getEncoder()::encodeToString,
                Base64.getUrlEncoder().withoutPadding()::encodeToString,
                bytes -> "\\x" + HexFormat.of().formatHex(bytes));
        for (Function<byte[], String> spelling : spellings) {
            for (ByteOrder order : List.of(ByteOrder.LITTLE_ENDIAN, ByteOrder.BIG_ENDIAN)) {
                for (int size : List.of(Float.BYTES, Double.BYTES)) {
                    assertThat(csv(row -> spelling.apply(bytes(row, size, order)))
                                    .points())
                            .isDeepEqualTo(VECTORS);
                }
            }
        }
        for (int trial = 0; trial < 2000; trial++) {
            byte[] digest = new byte[64];
            new Random(trial).nextBytes(digest);
            assertThat(CellKind.of(HexFormat.of().formatHex(digest))).isEqualTo(CellKind.TEXT);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'result': {'points': [«{'id': #, 'n': 7, 'vector': [V]}»], 'next': null}, 'time': 0.1}",
                "{'ids': [«'t#'»], 'embeddings': [«[V]»], 'metadatas': [«{'n': 7}»], 'included': ['a'], 'uris': null}",
                "{'ids': [[«'t#'»]], 'embeddings': [[«[V]»]]}",
                "{'vectors': {«'t#': {'values': [V], 'n': 7}»}, 'usage': {'units': 1}}",
                "{'vectors': {«'t#': [V]»}, 'counts': {«'t#': 7»}}",
                "[{'model': 'm', 'embeddings': [«[V]»]}]",
                "[«{'response': {'data': [{'index': 0, 'embedding': [V]}], 'usage': {'tokens': 7}}}»]",
                "# saved today, by a script\n[«{'n': 7, 'v': [V]}»]\n// done",
                "Here they are:\n\n```json\n[«{'n': 7, 'v': [V]}»]\n```\nAnything else?"
            })
    void theRowsAreTheLargestRepeatedStructure(String pattern) {
        assertThat(read(json(pattern)).points()).isDeepEqualTo(VECTORS);
    }

    @Test
    void aRecordWithSeveralVectorsIsARowForEach() {
        Table table = read(json("{'body': {'data': [«{'embedding': [V]}»]}, 'tokens': 7}\n")
                .repeat(2));
        assertThat(Arrays.copyOfRange(table.points(), VECTORS.length, 2 * VECTORS.length))
                .isDeepEqualTo(VECTORS);
    }

    @Test
    void aSingleRecordIsReadAsItsColumnWas() throws IOException {
        String wrapped = numbers(0, "{\"N\": \"%s\"}");
        String packed = Base64.getEncoder().encodeToString(bytes(0, Float.BYTES, ByteOrder.LITTLE_ENDIAN));
        for (String vector : List.of("[" + wrapped + "]", "\"" + packed + "\"", "[[" + numbers(0, "%s") + "]]")) {
            String record = "{\"data\": [{\"a.b\": " + vector + "}], \"n\": 7}\n";
            Table table = read(record.repeat(2));
            assertThat(TableReader.field(
                                    JsonRows.JSON.readValue(record, Object.class),
                                    table.measures().get(0),
                                    false)
                            .row(0))
                    .containsExactly(VECTORS[0])
                    .containsExactly(table.points()[0]);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"[]", "", "[0]", "None", "Error 429: too many requests"})
    void aPlaceholderIsARowWithoutValues(String cell) {
        Table table = csv(row -> row % 6 == 1 ? cell : "[" + numbers(row, "%s") + "]");
        assertThat(table.points()[0]).containsExactly(VECTORS[0]);
        assertThat(Arrays.stream(table.points()[1])).allMatch(value -> value.isNaN());
    }

    @Test
    void whatLooksLikeAVectorAndCannotBeReadIsRefused() {
        for (IntFunction<String> cell : List.<IntFunction<String>>of(
                row -> "[" + numbers(row, "%s").substring(0, 500),
                row -> "[" + numbers(row, "%s").substring(0, 60) + "...",
                row -> Arrays.toString(Arrays.copyOf(VECTORS[row], 20 + row / 2)))) {
            assertThatThrownBy(() -> csv(cell)).hasMessageContaining("column 2 ('e') looks like vectors");
        }
        assertThatThrownBy(() -> read(json("{'a': '" + "x".repeat(20_000) + "', 'n': 7}")))
                .hasMessageContaining("only one row");
        assertThatThrownBy(() -> read("My export\n" + "{\"x\": 1, \"y\": 2}\n".repeat(9)))
                .hasMessageContaining("JSON record in row 1");
    }

    private static String json(String pattern) {
        String[] parts = pattern.replace('\'', '"').split("[«»]", -1);
        return IntStream.range(0, parts.length)
                .mapToObj(at -> at % 2 == 0
                        ? parts[at]
                        : IntStream.range(0, VECTORS.length)
                                .mapToObj(
                                        row -> parts[at].replace("#", "" + row).replace("V", numbers(row, "%s")))
                                .collect(Collectors.joining(", ")))
                .collect(Collectors.joining());
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static String numbers(int row, String item) {
        return Arrays.stream(VECTORS[row]).mapToObj(item::formatted).collect(Collectors.joining(", "));
    }

    @SuppressWarnings("ByteBufferBackingArray")
    private static byte[] bytes(int row, int size, ByteOrder order) {
        ByteBuffer bytes = ByteBuffer.allocate(size * VECTORS[row].length).order(order);
        for (double value : VECTORS[row]) {
            bytes = size == Float.BYTES ? bytes.putFloat((float) value) : bytes.putDouble(value);
        }
        return bytes.array();
    }

    private static Table csv(IntFunction<String> cell) {
        return read(IntStream.range(0, VECTORS.length)
                .mapToObj(row -> row % 5 + ",\"" + cell.apply(row) + "\"\n")
                .collect(Collectors.joining("", "tokens,e\n", "")));
    }

    private static Table read(String file) {
        return TableReader.read(
                file.getBytes(UTF_8),
                new TableOptions(null, null, List.of(), Dialect.DETECT, EnumSet.allOf(Reading.class)));
    }
}
