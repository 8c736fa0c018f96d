package dev.sluice.data.formats;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** word2vec's text format: the counts of words and of dimensions, and then each word with its vector. */
public final class WordVectors {
    private static final Pattern START = Pattern.compile("(\\d{1,9}) (\\d{1,6}) *+\\R([^\\r\\n]++)");

    private WordVectors() {}

    public static boolean isOne(String text) {
        Matcher start = START.matcher(text);
        if (!start.lookingAt()) {
            return false;
        }
        String[] cells = start.group(3).strip().split(" +", -1);
        return cells.length > 2
                && cells.length == Integer.parseInt(start.group(2)) + 1
                && Arrays.stream(cells).skip(1).allMatch(Numbers.POINT::accepts);
    }

    public static Sheet read(String text, List<String> notices) {
        List<String> lines = text.lines().toList();
        List<Sheet.Row> rows = new ArrayList<>();
        for (int line = 1; line < lines.size(); line++) {
            String[] parts = lines.get(line).split(" ", 2);
            if (!lines.get(line).isBlank()) {
                rows.add(new Sheet.Row(
                        line + 1L, List.of(parts[0], "[" + (parts.length > 1 ? parts[1].strip() : "") + "]")));
            }
        }
        int declared = Integer.parseInt(lines.get(0).substring(0, lines.get(0).indexOf(' ')));
        if (declared != rows.size()) {
            notices.add("the first row declares " + declared + " words, but the file has " + rows.size());
        }
        return Sheet.typed(List.of("word", "vector"), rows, new Sheet.Declared(Set.of(0), -1, -1));
    }
}
