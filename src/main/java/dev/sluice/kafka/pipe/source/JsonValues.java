package dev.sluice.kafka.pipe.source;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.sluice.data.formats.JsonRows;
import dev.sluice.data.formats.Records;
import dev.sluice.data.formats.TableException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** JSON as maps, lists, numbers and texts. Where vectors are known to be embeddings, each goes straight into one array of floats. */
final class JsonValues {
    private JsonValues() {}

    /** Throws {@link TableException} for anything but one JSON value. */
    static @Nullable Object parse(byte[] bytes, boolean floats) {
        try (JsonParser parser = JsonRows.JSON.createParser(bytes)) {
            Object value = read(parser, parser.nextToken(), floats);
            if (parser.nextToken() != null) {
                throw new IOException("more follows the first value");
            }
            return value;
        } catch (IOException e) {
            throw new TableException("the value is neither JSON nor framed Avro: "
                    + (e instanceof JsonProcessingException json
                            ? json.getOriginalMessage().replaceFirst(" \\(start marker.*|, from `.*`", "")
                            : e.getMessage()));
        }
    }

    private static @Nullable Object read(JsonParser parser, @Nullable JsonToken token, boolean floats)
            throws IOException {
        if (token == null) {
            throw new IOException("it is empty");
        }
        if (token == JsonToken.START_OBJECT) {
            Map<String, @Nullable Object> fields = new LinkedHashMap<>();
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                fields.put(name, read(parser, parser.nextToken(), floats));
            }
            return fields;
        }
        if (token == JsonToken.START_ARRAY) {
            return array(parser, floats);
        }
        if (token.isNumeric()) {
            return parser.getNumberValue();
        }
        return token.isBoolean()
                ? (Object) parser.getBooleanValue()
                : token == JsonToken.VALUE_NULL ? null : parser.getText();
    }

    private static Object array(JsonParser parser, boolean floats) throws IOException {
        List<@Nullable Object> items = new ArrayList<>();
        JsonToken token = parser.nextToken();
        for (; token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            if (floats && items.size() == Records.SHORT_LIST && items.stream().allMatch(Number.class::isInstance)) {
                return vector(parser, items);
            }
            items.add(read(parser, token, floats));
        }
        return items;
    }

    /** The parser stands at the item after the first ones. */
    private static Object vector(JsonParser parser, List<@Nullable Object> first) throws IOException {
        float[] vector = new float[512];
        int size = 0;
        for (Object item : first) {
            vector[size++] = (float) ((Number) Objects.requireNonNull(item)).doubleValue();
        }
        for (JsonToken token = parser.currentToken(); token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            vector = size < vector.length ? vector : Arrays.copyOf(vector, 2 * size);
            vector[size++] = token.isNumeric() ? (float) parser.getDoubleValue() : Float.NaN;
            parser.skipChildren();
        }
        return Arrays.copyOf(vector, size);
    }
}
