package dev.sluice.wire;

import java.util.List;

/** The names of one deployment's topics and consumer group, which all begin with its prefix. */
public record Topics(String prefix) {
    public static final String DEFAULT_PREFIX = "sluice.";

    public Topics {
        if (!prefix.matches("[A-Za-z0-9._-]{1,150}")) {
            throw new IllegalArgumentException(
                    "topic.prefix must be 1 to 150 letters, digits, '.', '_' or '-', but is '" + prefix + "'");
        }
    }

    public String chunks() {
        return prefix + "chunks";
    }

    public String requests() {
        return prefix + "requests";
    }

    public String assignments() {
        return prefix + "assignments";
    }

    public String metrics() {
        return prefix + "metrics";
    }

    public String updates() {
        return prefix + "updates";
    }

    public String receipts() {
        return prefix + "receipts";
    }

    public String deadLetters() {
        return prefix + "dead-letters";
    }

    public List<String> all() {
        return List.of(chunks(), requests(), assignments(), metrics(), updates(), receipts(), deadLetters());
    }

    /** The workers' consumer group, which also begins their internal topics and transactional ids. */
    public String workerGroup() {
        return prefix + "worker";
    }
}
