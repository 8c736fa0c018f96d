package dev.sluice.format;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.regex.Pattern;

/** JSON Lines of objects or of arrays, and a JSON array of either. */
final class JsonRows {
    private static final Pattern START = Pattern.compile(
            "\\s*+(\\{\\s*+[\"}]|\\[\\s*+(\\{|\\[|-?\\d[^\\]]*+]\\s*+(\\[|\\z)|\"|null|true|false|NaN))");

    private JsonRows() {}

    static boolean isOne(String text) {
        return START.matcher(text).lookingAt();
    }

    static Sheet read(String text) {
        // Python writes NaN for a missing number.
        ObjectMapper json = JsonMapper.builder()
                .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
                .build();
        Records records = new Records();
        long line = 1;
        try (JsonParser parser = json.createParser(text)) {
            boolean wrapped =
                    Pattern.compile("\\s*+\\[\\s*+[\\[{]").matcher(text).lookingAt();
            if (wrapped) {
                parser.nextToken();
            }
            for (long count = 1; parser.nextToken() != null; count++) {
                line = parser.currentTokenLocation().getLineNr();
                if (!parser.currentToken().isStructEnd()) {
                    records.add(wrapped ? count : line, json.readValue(parser, Object.class));
                }
            }
        } catch (JsonProcessingException e) {
            throw new TableException("the JSON record in row " + line + " is damaged: " + e.getOriginalMessage());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return records.sheet();
    }
}
