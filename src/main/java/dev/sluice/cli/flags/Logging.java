package dev.sluice.cli.flags;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.JsonEncoder;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.Encoder;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sets logging up in code: a logback.xml in the jar would take over the logs of projects that use the library. */
public final class Logging {
    private static final List<String> LEVELS = List.of("off", "error", "warn", "info", "debug");

    private Logging() {}

    public static void silence() {
        LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
        context.reset();
        context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.OFF);
    }

    /** At the default level Kafka shows only its errors, since it warns of much that it handles itself. */
    static void configure(Settings settings) {
        String name = settings.text(Setting.LOG_LEVEL);
        if (!LEVELS.contains(name)) {
            throw new IllegalArgumentException("log.level must be one of " + LEVELS + ", but is '" + name + "'");
        }
        silence();
        LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
        Encoder<ILoggingEvent> encoder = encoder(settings.text(Setting.LOG_FORMAT));
        encoder.setContext(context);
        encoder.start();
        ConsoleAppender<ILoggingEvent> appender = new ConsoleAppender<>();
        appender.setContext(context);
        appender.setTarget("System.err");
        appender.setEncoder(encoder);
        appender.start();
        context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
        context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(name.equals("warn") ? Level.ERROR : Level.toLevel(name));
        context.getLogger("dev.sluice").setLevel(Level.toLevel(name));
    }

    private static Encoder<ILoggingEvent> encoder(String format) {
        if (format.equals("json")) {
            JsonEncoder json = new JsonEncoder();
            json.setWithFormattedMessage(true);
            json.setWithMessage(false);
            json.setWithArguments(false);
            json.setWithContext(false);
            json.setWithSequenceNumber(false);
            json.setWithNanoseconds(false);
            return json;
        }
        if (!format.equals("text")) {
            throw new IllegalArgumentException("log.format must be text or json, but is '" + format + "'");
        }
        PatternLayoutEncoder text = new PatternLayoutEncoder();
        text.setPattern("%d{ISO8601} %-5level %logger{0}: %replace(%msg){'\\p{Cc}', ' '}%n");
        return text;
    }
}
