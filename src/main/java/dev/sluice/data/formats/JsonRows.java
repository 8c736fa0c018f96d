package dev.sluice.data.formats;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** JSON Lines of objects or of arrays, and a JSON array of either. */
public final class JsonRows {
    /** Python writes NaN for a missing number. */
    public static final ObjectMapper JSON = JsonMapper.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .build();

    private static final Pattern START = Pattern.compile(
            "\\s*+(\\{\\s*+[\"}]|\\[\\s*+(\\{|\\[|-?\\d[^\\]]*+]\\h*+(\\R\\s*+\\[|\\s*+\\z)|\"|null|true|false|NaN))");

    private JsonRows() {}

    public static boolean isOne(String text) {
        return START.matcher(text).lookingAt();
    }

    /** Counts one record's values against the limit while they are read. */
    private static final class Counted extends JsonParserDelegate {
        long tokens;

        Counted(JsonParser parser) {
            super(parser);
        }

        @Override
        public JsonToken nextToken() throws IOException {
            SizeLimit.check((double) SizeLimit.CELL_BYTES * ++tokens);
            return super.nextToken();
        }
    }

    public static Sheet read(String text, List<String> notices) {
        Records records = new Records();
        records.limit.take(text.length());
        long line = 1;
        try (Counted parser = new Counted(JSON.createParser(text))) {
            boolean wrapped =
                    Pattern.compile("\\s*+\\[\\s*+[\\[{]").matcher(text).lookingAt();
            if (wrapped) {
                parser.nextToken();
            }
            for (long count = 1; parser.nextToken() != null; count++) {
                line = parser.currentTokenLocation().getLineNr();
                if (!parser.currentToken().isStructEnd()) {
                    parser.tokens = 0;
                    Object record = JSON.readValue(parser, Object.class);
                    boolean alone = count == 1
                            && !wrapped
                            && text.substring((int) parser.currentLocation().getCharOffset())
                                    .isBlank();
                    Optional<List<?>> table = alone && record instanceof Map<?, ?> object
                            ? Orientation.rows(object, notices)
                            : Optional.empty();
                    if (table.isPresent()) {
                        IntStream.range(0, table.get().size())
                                .forEach(
                                        row -> records.add(row + 1L, table.get().get(row)));
                        return records.sheet(Orientation.INDEX);
                    }
                    records.add(wrapped ? count : line, record);
                }
            }
        } catch (JsonProcessingException e) {
            if (e.getCause() instanceof TableException own) {
                throw own;
            }
            throw new TableException("the JSON record in row " + line + " is damaged: " + e.getOriginalMessage());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return records.sheet();
    }
}
