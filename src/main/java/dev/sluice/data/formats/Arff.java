package dev.sluice.data.formats;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Weka's ARFF, with dense or sparse rows. An attribute that is not declared numeric is text. */
public final class Arff {
    private static final Pattern START = Pattern.compile("(?i)(?:\\s++|%[^\\r\\n]*+)*+@relation");
    private static final String QUOTED = "'(?:[^'\\\\]++|\\\\.)*+'|\"(?:[^\"\\\\]++|\\\\.)*+\"";
    private static final Pattern ATTRIBUTE = Pattern.compile("(?i)@attribute\\s++(" + QUOTED + "|[^\\s{]++)\\s*+(.*)");
    private static final Pattern VALUE = Pattern.compile(QUOTED + "|%.*|[^\\s,{}%]++");

    /** A row may end in its weight, in braces. */
    private static final Pattern WEIGHT = Pattern.compile(",\\s*+\\{([^{}]*+)}$");

    private final List<String> names = new ArrayList<>();
    private final Set<Integer> labels = new HashSet<>();
    /** What a sparse row means by leaving an attribute out. */
    private final List<String> zeros = new ArrayList<>();

    private Arff() {}

    public static boolean isOne(String text) {
        return START.matcher(text).lookingAt();
    }

    public static Sheet read(String text) {
        Arff file = new Arff();
        List<Sheet.Row> rows = new ArrayList<>();
        SizeLimit limit = new SizeLimit();
        boolean inData = false;
        boolean weighted = false;
        long number = 0;
        for (String line : text.lines().map(String::strip).toList()) {
            number++;
            if (inData && !line.isEmpty() && !line.startsWith("%")) {
                limit.take(8L * file.names.size());
                Matcher weight = WEIGHT.matcher(line);
                boolean weighs = weight.find();
                weighted |= weighs;
                String values = weighs ? line.substring(0, weight.start()) : line;
                List<String> cells = new ArrayList<>(
                        values.startsWith("{") ? file.sparse(values, number) : file.dense(values, number));
                cells.add(weighs ? weight.group(1).strip() : "1");
                rows.add(new Sheet.Row(number, cells));
            } else if (!inData) {
                file.declare(line);
                inData = line.regionMatches(true, 0, "@data", 0, 5);
            }
        }
        int width = file.names.size();
        if (weighted) {
            file.names.add("weight");
        } else {
            rows.replaceAll(row -> new Sheet.Row(row.line(), row.cells().subList(0, width)));
        }
        return Sheet.typed(file.names, rows, new Sheet.Declared(file.labels, -1, weighted ? width : -1));
    }

    private void declare(String line) {
        Matcher attribute = ATTRIBUTE.matcher(line);
        if (attribute.matches()) {
            boolean numeric = attribute.group(2).matches("(?i)(numeric|real|integer).*");
            if (!numeric) {
                labels.add(names.size());
            }
            names.add(unquoted(attribute.group(1)));
            zeros.add(
                    numeric
                            ? "0"
                            : values(attribute.group(2)).stream().findFirst().orElse(""));
        }
    }

    private List<String> dense(String line, long number) {
        List<String> cells = values(line);
        if (cells.size() != names.size()) {
            throw new TableException("row %d has %d values, but the ARFF header declares %d attributes"
                    .formatted(number, cells.size(), names.size()));
        }
        return cells;
    }

    private List<String> sparse(String line, long number) {
        List<String> cells = new ArrayList<>(zeros);
        List<String> pairs = values(line);
        for (int at = 0; at < pairs.size(); at += 2) {
            if (at + 1 == pairs.size()
                    || !pairs.get(at).matches("\\d{1,9}")
                    || Integer.parseInt(pairs.get(at)) >= cells.size()) {
                throw new TableException("row " + number + " is sparse, but '" + pairs.get(at)
                        + "' is not an attribute's number with a value");
            }
            cells.set(Integer.parseInt(pairs.get(at)), pairs.get(at + 1));
        }
        return cells;
    }

    private static List<String> values(String line) {
        return VALUE.matcher(line)
                .results()
                .map(MatchResult::group)
                .filter(value -> !value.startsWith("%"))
                .map(Arff::unquoted)
                .toList();
    }

    private static String unquoted(String value) {
        return value.matches(QUOTED) ? value.substring(1, value.length() - 1).replaceAll("\\\\(.)", "$1") : value;
    }
}
