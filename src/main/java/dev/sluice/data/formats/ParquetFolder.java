package dev.sluice.data.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.net.URLDecoder;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files of a table that Spark, Hive or Delta Lake keeps as a folder, each with the columns that it is partitioned by. */
public final class ParquetFolder {
    private static final String NO_VALUE = "__HIVE_DEFAULT_PARTITION__";
    private static final Pattern ESCAPES = Pattern.compile("(%\\p{XDigit}{2})++");

    private ParquetFolder() {}

    public static Map<Path, Map<String, @Nullable Object>> parts(Path folder) throws IOException {
        if (Files.exists(folder.resolve(".hoodie"))) {
            throw unread("a Hudi table, whose folder holds old versions of its rows");
        }
        return Files.isDirectory(folder.resolve("_delta_log")) ? live(folder) : all(folder);
    }

    /** A folder named key=value is a column. */
    private static Map<Path, Map<String, @Nullable Object>> all(Path folder) throws IOException {
        Map<Path, Map<String, @Nullable Object>> parts = new TreeMap<>();
        try (Stream<Path> files = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            files.filter(Files::isRegularFile)
                    .filter(file -> !folder.relativize(file).toString().matches("(.*[/\\\\])?(\\.|_(?![^/\\\\]*=)).*"))
                    .forEach(file -> parts.put(file, columns(folder.relativize(file))));
        } catch (UncheckedIOException e) {
            throw new IOException(e.getMessage(), e);
        }
        return parts;
    }

    private static Map<String, @Nullable Object> columns(Path file) {
        Map<String, @Nullable Object> columns = new LinkedHashMap<>();
        for (int level = 0; level + 1 < file.getNameCount(); level++) {
            String[] pair = file.getName(level).toString().split("=", 2);
            if (pair.length == 2) {
                columns.put(unescaped(pair[0]), value(unescaped(pair[1])));
            }
        }
        return columns;
    }

    /** Those that the log's commits add and do not remove. */
    private static Map<Path, Map<String, @Nullable Object>> live(Path folder) throws IOException {
        List<Path> commits;
        try (Stream<Path> files = Files.list(folder.resolve("_delta_log"))) {
            commits = files.filter(file -> String.valueOf(file.getFileName()).matches("\\d{20}\\.json"))
                    .sorted()
                    .toList();
        }
        if (commits.isEmpty()
                || !commits.get(commits.size() - 1).endsWith("%020d.json".formatted(commits.size() - 1))) {
            throw unread("a Delta table whose log no longer has every commit");
        }
        Map<Path, Map<String, @Nullable Object>> parts = new TreeMap<>();
        for (Path commit : commits) {
            try (MappingIterator<JsonNode> actions =
                    JsonRows.JSON.readerFor(JsonNode.class).readValues(commit.toFile())) {
                while (actions.hasNextValue()) {
                    apply(actions.nextValue(), folder, parts);
                }
            }
        }
        return parts;
    }

    private static void apply(JsonNode action, Path folder, Map<Path, Map<String, @Nullable Object>> parts) {
        if (action.path("add").hasNonNull("deletionVector")) {
            throw unread("a Delta table with deletion vectors");
        }
        if (!action.at("/metaData/configuration/delta.columnMapping.mode")
                .asText("none")
                .equals("none")) {
            throw unread("a Delta table with mapped columns");
        }
        if (action.hasNonNull("remove")) {
            parts.remove(file(folder, action.get("remove")));
        }
        if (action.hasNonNull("add")) {
            Map<String, @Nullable Object> columns = new LinkedHashMap<>();
            action.at("/add/partitionValues")
                    .properties()
                    .forEach(column ->
                            columns.put(column.getKey(), value(column.getValue().asText(NO_VALUE))));
            parts.put(file(folder, action.get("add")), columns);
        }
    }

    private static Path file(Path folder, JsonNode action) {
        String path = unescaped(action.path("path").asText());
        if (path.matches("(\\w+:/|/|(.*/)?\\.\\./).*")) {
            throw unread("a Delta table whose files lie outside its folder");
        }
        return folder.resolve(path);
    }

    /** A code with a leading 0 stays text. */
    private static @Nullable Object value(String text) {
        return text.equals(NO_VALUE)
                ? null
                : text.matches("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d{1,3})?") ? new BigDecimal(text) : text;
    }

    private static String unescaped(String text) {
        return ESCAPES.matcher(text)
                .replaceAll(escapes -> Matcher.quoteReplacement(URLDecoder.decode(escapes.group(), UTF_8)));
    }

    private static TableException unread(String what) {
        return new TableException("this is " + what + "; export it as plain Parquet");
    }
}
