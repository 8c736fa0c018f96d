package dev.sluice.data.formats;

import java.io.IOException;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.stream.XMLStreamException;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** An Excel workbook's sheet, as a grid of what its cells hold. A formula is its last value, and a date is a date and not its serial. */
public final class Workbook {
    private static final String BOOK = "xl/workbook.xml";
    /** A number format's colours, locales, quoted and escaped text, padding and filling. */
    private static final Pattern LITERAL = Pattern.compile("\\[(?![hms]+])[^]]*]|\"[^\"]*\"|[\\\\_*].");
    /** The rest shows a date if it has a part of one and no digits. Hours, minutes and seconds alone are a duration. */
    private static final Pattern DATE = Pattern.compile("(?!.*[#\\[]|.*(?<!s\\.0{0,2})0).*([yd]|mmm|am/pm).*");

    private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");
    private static final int MOST_COLUMNS = 16_384;

    private final ZipFile zip;
    private final SizeLimit limit = new SizeLimit();
    private final List<Tab> tabs = new ArrayList<>();
    private final List<String> strings = new ArrayList<>();
    /** For each style. */
    private final List<Boolean> showsDate = new ArrayList<>();

    private LocalDate epoch = LocalDate.of(1899, 12, 30);

    private record Tab(String name, String part, boolean shown) {}

    private Workbook(ZipFile zip) {
        this.zip = zip;
    }

    public static boolean isOne(byte[] bytes) {
        int tail = Math.min(bytes.length, 65_536);
        return Text.startsWith(bytes, 'P', 'K', 3, 4)
                && new String(bytes, bytes.length - tail, tail, StandardCharsets.ISO_8859_1).contains(BOOK);
    }

    /** The sheet is given by its name or its number from 1, or else is the first that is not hidden. */
    public static Grid read(byte[] bytes, @Nullable String wanted, List<String> notices) {
        try (ZipFile zip = ZipFile.builder().setByteArray(bytes).get()) {
            Workbook book = new Workbook(zip);
            book.readBook();
            return new Grid(Sheet.TYPED, aligned(book.rows(book.choose(wanted, notices))));
        } catch (TableException e) {
            throw e;
        } catch (IOException | XMLStreamException | RuntimeException e) {
            throw new TableException("the Excel workbook is damaged or cut short: " + e.getMessage());
        }
    }

    private void readBook() throws IOException, XMLStreamException {
        Map<String, String> sheets = new HashMap<>();
        try (XmlPart links = open("xl/_rels/workbook.xml.rels")) {
            while (links.next()) {
                String type = links.attribute("Type");
                if (type.matches(".*/(worksheet|sharedStrings|styles)")) {
                    String part = URI.create("/xl/")
                            .resolve(links.attribute("Target"))
                            .getPath()
                            .substring(1);
                    switch (type.substring(type.lastIndexOf('/') + 1)) {
                        case "worksheet" -> sheets.put(links.attribute("Id"), part);
                        case "styles" -> readStyles(part);
                        default -> readStrings(part);
                    }
                }
            }
        }
        try (XmlPart book = open(BOOK)) {
            while (book.next()) {
                String part = sheets.get(book.attribute("id"));
                if (book.is("sheet") && part != null) {
                    tabs.add(new Tab(
                            book.attribute("name"),
                            part,
                            book.attribute("state").matches("|visible")));
                } else if (book.attribute("date1904").matches("1|true")) {
                    epoch = LocalDate.of(1904, 1, 1);
                }
            }
        }
    }

    private void readStrings(String part) throws IOException, XMLStreamException {
        try (XmlPart xml = open(part)) {
            while (xml.next()) {
                if (xml.is("si")) {
                    limit.take(SizeLimit.CELL_BYTES);
                    strings.add(unescaped(xml.values()));
                }
            }
        }
    }

    private void readStyles(String part) throws IOException, XMLStreamException {
        Map<String, Boolean> own = new HashMap<>();
        try (XmlPart xml = open(part)) {
            while (xml.next()) {
                String id = xml.attribute("numFmtId");
                if (xml.is("numFmt")) {
                    String code = xml.attribute("formatCode").toLowerCase(Locale.ROOT);
                    own.put(
                            id,
                            DATE.matcher(LITERAL.matcher(code).replaceAll("")).matches());
                } else if (xml.is("cellXfs")) {
                    // Those before were the named styles'.
                    showsDate.clear();
                } else if (xml.is("xf")) {
                    // The standard's own formats of dates, the later ones for East Asia.
                    showsDate.add(own.getOrDefault(id, id.matches("1[4-9]|2[27-9]|3[0-6]|5[0-8]")));
                }
            }
        }
    }

    private Tab choose(@Nullable String wanted, List<String> notices) {
        List<String> names = tabs.stream().map(Tab::name).toList();
        if (wanted == null) {
            Tab first = tabs.stream().filter(Tab::shown).findFirst().orElse(tabs.get(0));
            if (names.size() > 1) {
                notices.add("the sheet '" + first.name + "' of " + names + " is read; --sheet names another");
            }
            return first;
        }
        int index = names.contains(wanted) || !wanted.matches("\\d{1,6}")
                ? names.indexOf(wanted)
                : Integer.parseInt(wanted) - 1;
        if (index < 0 || index >= tabs.size()) {
            throw new TableException("there is no sheet '" + wanted + "'; the sheets are " + names);
        }
        return tabs.get(index);
    }

    /** A row or a cell that does not name its place follows the last. */
    private List<Sheet.Row> rows(Tab tab) throws IOException, XMLStreamException {
        List<Sheet.Row> rows = new ArrayList<>();
        List<String> cells = new ArrayList<>();
        long line = 0;
        try (XmlPart xml = open(tab.part)) {
            while (xml.next()) {
                String place = xml.attribute("r");
                if (xml.is("row")) {
                    line = place.isEmpty() ? line + 1 : Long.parseLong(place);
                    cells = new ArrayList<>();
                    rows.add(new Sheet.Row(line, cells));
                    limit.take(SizeLimit.CELL_BYTES);
                } else if (xml.is("c")) {
                    int column = place.chars()
                            .filter(Character::isLetter)
                            .reduce(0, (sum, letter) -> 26 * sum + letter - 'A' + 1);
                    int skipped = Math.max(0, Math.min(column, MOST_COLUMNS) - 1 - cells.size());
                    limit.take(SizeLimit.CELL_BYTES + 4L * skipped);
                    cells.addAll(Collections.nCopies(skipped, ""));
                    cells.add(text(
                            xml.attribute("t"), xml.attribute("s"), xml.values().strip()));
                }
            }
        }
        return rows;
    }

    private String text(String type, String style, String value) {
        return switch (value.isEmpty() ? "str" : type) {
            case "s" -> strings.get(Integer.parseInt(value)).strip();
            case "b" -> String.valueOf(value.matches("1|true"));
            case "", "n" ->
                Numbers.POINT.accepts(value) ? number(style.isEmpty() ? 0 : Integer.parseInt(style), value) : value;
            default -> unescaped(value);
        };
    }

    private String number(int style, String value) {
        BigDecimal number = new BigDecimal(value);
        if (style < showsDate.size() && showsDate.get(style)) {
            long millis = Math.round(number.doubleValue() * Duration.ofDays(1).toMillis());
            return epoch.atStartOfDay().plus(Duration.ofMillis(millis)).toString();
        }
        return Math.abs(number.scale()) < 30 ? number.toPlainString() : number.toString();
    }

    private static String unescaped(String text) {
        return ESCAPE.matcher(text)
                .replaceAll(code -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))));
    }

    private XmlPart open(String part) throws IOException, XMLStreamException {
        return new XmlPart(zip, part);
    }

    /** A sheet leaves out a row's last empty cells, and its table may begin in any column. */
    private static List<Sheet.Row> aligned(List<Sheet.Row> rows) {
        IntSummaryStatistics used = rows.stream()
                .flatMapToInt(row -> IntStream.range(0, row.cells().size()).filter(column -> !row.isEmpty(column)))
                .summaryStatistics();
        SizeLimit.check(Math.max(0, 8.0 * rows.size() * used.getMax()));
        return rows.stream()
                .map(row -> new Sheet.Row(
                        row.line(),
                        IntStream.rangeClosed(used.getMin(), used.getMax())
                                .mapToObj(row::cell)
                                .toList()))
                .toList();
    }
}
