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
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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

    private static final Pattern REST = Pattern.compile("\\s*+]?\\s*+");
    private static final String SPLIT = "a record with several vectors is read as a row for each";
    private static final int SAMPLE = 10;
    private static final Pattern COMMENT = Pattern.compile("(?md)^\\h*+(#|//).*+");
    private static final Pattern COMMENTS = Pattern.compile("(?:\\s*+(?:#|//).*+)*+");
    private static final Pattern FENCED = Pattern.compile("(?:(?!```).*+\\R){0," + SAMPLE + "}+```.*+");

    private JsonRows() {}

    /** The text if it is JSON, without comment lines or what is outside a Markdown fence. Each line stays where it was. */
    public static Optional<String> in(String text, List<String> notices) {
        Matcher fenced = FENCED.matcher(text);
        boolean inFence = fenced.lookingAt() && begins(text, fenced.end());
        Matcher comments = COMMENTS.matcher(text);
        if (!inFence && !(comments.lookingAt() && begins(text, comments.end()))) {
            // The reader then names the first line as damaged.
            return text.lines()
                                    .skip(1)
                                    .limit(SAMPLE)
                                    .filter(line -> line.matches("\\s*+\\{\\s*+\".*},?\\s*"))
                                    .count()
                            > SAMPLE / 2
                    ? Optional.of(text)
                    : Optional.empty();
        }
        String json = text;
        if (inFence) {
            int end = text.indexOf("\n```", fenced.end());
            if (end >= 0 && text.indexOf("\n```", end + 1) >= 0) {
                throw new TableException("the text has several Markdown fences; keep the one with the records");
            }
            json = fenced.group().replaceAll("[^\\n]", "")
                    + text.substring(fenced.end(), end < 0 ? text.length() : end);
        }
        if ((comments.lookingAt() && !comments.group().isBlank()) || text.contains("\n#") || text.contains("\n//")) {
            json = COMMENT.matcher(json).replaceAll("");
        }
        if (json.length() < text.length()) {
            notices.add("comments and Markdown around the JSON are left out");
        }
        return Optional.of(json);
    }

    private static boolean begins(String text, int at) {
        return START.matcher(text).region(at, text.length()).lookingAt();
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
                            && REST.matcher(text)
                                    .region((int) parser.currentLocation().getCharOffset(), text.length())
                                    .matches();
                    Optional<List<?>> table = alone && !(wrapped && record instanceof List)
                            ? Orientation.rows(record, notices)
                            : Optional.empty();
                    if (table.isPresent()) {
                        IntStream.range(0, table.get().size())
                                .forEach(row -> add(table.get().get(row), row + 1L, records, notices));
                        return records.sheet(Orientation.INDEX);
                    }
                    add(record, wrapped ? count : line, records, notices);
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

    private static void add(@Nullable Object record, long line, Records records, List<String> notices) {
        if (record == null) {
            records.add(line, null);
            return;
        }
        List<Object> rows = Nesting.perVector(record);
        if (rows.size() > 1 && !notices.contains(SPLIT)) {
            notices.add(SPLIT);
        }
        rows.forEach(row -> records.add(line, row));
    }
}
