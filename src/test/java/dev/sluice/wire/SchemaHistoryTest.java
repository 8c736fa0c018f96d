package dev.sluice.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.sluice.testing.Messages;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.SchemaNormalization;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SchemaHistoryTest {
    private static final Path SCHEMAS = Path.of("schemas");

    static List<Path> messages() throws IOException {
        return list(SCHEMAS).stream()
                .filter(file -> file.toString().endsWith(".avsc"))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("messages")
    void eachSchemaIsCompatibleBothWaysWithEveryVersionAndIsTheNewest(Path file) throws IOException {
        Schema current = parse(file);
        Schema newest = null;
        for (int version = 1; version <= list(SCHEMAS.resolve("history")).size(); version++) {
            Path saved =
                    SCHEMAS.resolve("history").resolve(String.valueOf(version)).resolve(file.getFileName());
            if (version > 1 && !Files.exists(saved)) {
                continue;
            }
            newest = parse(saved);
            assertThat(current.getFields())
                    .as("new fields come last")
                    .startsWith(newest.getFields().toArray(Schema.Field[]::new));
            assertThat(compatible(current, newest) && compatible(newest, current))
                    .as("version %d", version)
                    .isTrue();
        }
        assertThat(current)
                .as("copy changed schemas to a new folder of schemas/history")
                .isEqualTo(newest);
        assertThat(current.getFields().get(0).name()).isEqualTo("streamId");
        assertDocumented(current);
    }

    @Test
    void aMessageIsWrittenInTheOldestVersionThatHoldsIt() throws IOException {
        LambdaRequest plain = Messages.request("s", "r").build();
        LambdaRequest find = Messages.request("s", "r").setFind(true).build();
        for (var expected : Map.of(plain, "1", find, "2").entrySet()) {
            byte[] bytes = Messages.framed(expected.getKey());
            assertThat(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong(2))
                    .isEqualTo(SchemaNormalization.parsingFingerprint64(
                            parse(SCHEMAS.resolve("history/" + expected.getValue() + "/LambdaRequest.avsc"))));
            assertThat(List.of(bytes, Messages.bare(expected.getKey())))
                    .map(value -> Messages.CODEC.decode(value, LambdaRequest.class))
                    .containsOnly(expected.getKey());
        }
    }

    @Test
    void aNewRequiredFieldWouldBeCaught() {
        Schema required = new Schema.Parser()
                .parse(Messages.newerRequestSchema().toString().replace("\"New.\",\"default\":0", "\"New.\""));
        assertThat(compatible(required, LambdaRequest.getClassSchema())).isFalse();
        assertThat(compatible(Messages.newerRequestSchema(), LambdaRequest.getClassSchema()))
                .isTrue();
    }

    @Test
    void theAsyncApiFileNamesEveryTopicAndSchema() throws IOException {
        JsonNode api =
                new YAMLMapper().readTree(SCHEMAS.resolve("asyncapi.yaml").toFile());
        assertThat(api.get("channels").findValuesAsText("address")).isEqualTo(new Topics(Topics.DEFAULT_PREFIX).all());
        assertThat(api.findValuesAsText("$ref").stream()
                        .filter(ref -> ref.endsWith(".avsc"))
                        .map(ref -> SCHEMAS.resolve(ref).normalize()))
                .containsExactlyInAnyOrderElementsOf(messages());
    }

    private static void assertDocumented(Schema schema) {
        switch (schema.getType()) {
            case RECORD ->
                schema.getFields().forEach(field -> {
                    assertThat(field.doc()).as(field.name()).isNotBlank();
                    assertDocumented(field.schema());
                });
            case ARRAY -> assertDocumented(schema.getElementType());
            case UNION -> schema.getTypes().forEach(SchemaHistoryTest::assertDocumented);
            default -> {}
        }
    }

    private static boolean compatible(Schema reader, Schema writer) {
        return SchemaCompatibility.checkReaderWriterCompatibility(reader, writer)
                        .getType()
                == SchemaCompatibility.SchemaCompatibilityType.COMPATIBLE;
    }

    private static Schema parse(Path file) throws IOException {
        return new Schema.Parser().parse(file.toFile());
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        }
    }
}
