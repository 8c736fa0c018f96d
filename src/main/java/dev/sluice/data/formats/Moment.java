package dev.sluice.data.formats;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** Dates and times. Those that a format stores as counts become text, as they are in CSV. */
public final class Moment {
    private static final Pattern ISO = Pattern.compile(
            "(\\d{4})[-/.](\\d\\d)[-/.](\\d\\d)(?:[T ](\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?) ?(Z|UTC|[-+]\\d\\d(?::?\\d\\d)?)?)?");

    /** By the word in a column's name, the counts from about 1980 to 2065: a spreadsheet's days, or Unix seconds and milliseconds. */
    private static final List<Count> COUNTS = List.of(
            new Count("date|datum", 3e4, 6e4),
            new Count("date|datum|time|datetime|timestamp|ts|at|created|updated", 3e8, 3e9),
            new Count("date|datum|time|datetime|timestamp|ts|at|created|updated", 3e11, 3e12));

    private record Count(String words, double least, double most) {}

    private Moment() {}

    /** Whether numbers are times: a whole word of their column's name says so, and all the values lie in our era. */
    public static boolean areCounted(String name, Supplier<DoubleStream> values) {
        List<String> words = Sheet.words(name);
        return COUNTS.stream()
                .anyMatch(count -> words.stream().anyMatch(word -> word.matches(count.words))
                        && values.get().allMatch(value -> value > count.least && value < count.most));
    }

    /** Since 1970, for a date that begins with its year: other orders can be read in two ways. Without a zone it is UTC. */
    public static OptionalDouble seconds(String cell) {
        Matcher date = ISO.matcher(cell);
        if (!date.matches()) {
            return OptionalDouble.empty();
        }
        try {
            LocalDateTime time = LocalDate.parse(date.group(1) + "-" + date.group(2) + "-" + date.group(3))
                    .atTime(date.group(4) == null ? LocalTime.MIDNIGHT : LocalTime.parse(date.group(4)));
            ZoneOffset zone = date.group(5) == null || date.group(5).equals("UTC")
                    ? ZoneOffset.UTC
                    : ZoneOffset.of(date.group(5));
            return OptionalDouble.of(time.toEpochSecond(zone) + time.get(ChronoField.NANO_OF_SECOND) / 1e9);
        } catch (DateTimeException e) {
            return OptionalDouble.empty();
        }
    }

    /** Since 1970, for a date or for a count since then, whose size tells whether it is of days, seconds, or their thousandths and so on. */
    public static OptionalLong millis(String cell) {
        if (!cell.matches("\\d{1,19}(\\.\\d*)?([eE]\\d\\d?)?")) {
            return seconds(cell).stream()
                    .mapToLong(seconds -> Math.round(1000 * seconds))
                    .findAny();
        }
        BigDecimal count = new BigDecimal(cell);
        double size = count.doubleValue();
        BigDecimal millis = size < 1e5
                ? count.multiply(BigDecimal.valueOf(86_400_000))
                : count.scaleByPowerOfTen(size < 1e11 ? 3 : size < 1e14 ? 0 : size < 1e17 ? -3 : -6);
        return size < 1e20 ? OptionalLong.of(millis.longValue()) : OptionalLong.empty();
    }

    /** The type is the format's name for it, such as date, timestamp-millis or TIME(MICROS,true). */
    public static String text(long count, String type) {
        String name = type.toLowerCase(Locale.ROOT);
        if (name.equals("date")) {
            return LocalDate.ofEpochDay(count).toString();
        }
        Duration since = Duration.of(
                count,
                name.contains("milli")
                        ? ChronoUnit.MILLIS
                        : name.contains("micro") ? ChronoUnit.MICROS : ChronoUnit.NANOS);
        return name.contains("timestamp")
                ? Instant.EPOCH.plus(since).toString()
                : LocalTime.MIDNIGHT.plus(since).toString();
    }
}
