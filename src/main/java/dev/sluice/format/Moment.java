package dev.sluice.format;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** Dates and times that a format stores as counts. As text they are left out of the coordinates, as they are in CSV. */
final class Moment {
    private Moment() {}

    /** The type is the format's name for it, such as date, timestamp-millis or TIME(MICROS,true). */
    static String text(long count, String type) {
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
