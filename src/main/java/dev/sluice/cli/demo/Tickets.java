package dev.sluice.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.regex.Pattern;

/** Made-up support tickets of a shop. Each line of {@code tickets.txt} has a subject and a sentence, with choices in braces. */
public final class Tickets {
    /** The one subject that {@link #usual} leaves out. */
    public static final String NEW_SUBJECT = "crash";

    private static final Pattern CHOICE = Pattern.compile("\\{([^}]*)}");

    private final Map<String, List<String>> sentences = new LinkedHashMap<>();
    private final Random random;

    public Tickets(long seed) throws IOException {
        random = new Random(seed);
        try (InputStream file = Tickets.class.getResourceAsStream("tickets.txt")) {
            new String(Objects.requireNonNull(file).readAllBytes(), UTF_8)
                    .lines()
                    .map(line -> line.split(": ", 2))
                    .forEach(line -> sentences
                            .computeIfAbsent(line[0], unused -> new ArrayList<>())
                            .add(line[1]));
        }
    }

    public String about(String subject) {
        return CHOICE.matcher(any(Objects.requireNonNull(sentences.get(subject))))
                .replaceAll(choice -> any(List.of(choice.group(1).split("\\|", -1))));
    }

    /** The first subjects are the commonest. */
    public String usual() {
        List<String> subjects = sentences.keySet().stream()
                .filter(subject -> !subject.equals(NEW_SUBJECT))
                .toList();
        return about(subjects.get((int) (subjects.size() * Math.pow(random.nextDouble(), 1.25))));
    }

    /** One in so many is about this subject, and the others are as usual. */
    public String among(int others, String subject) {
        return random.nextInt(others) == 0 ? about(subject) : usual();
    }

    private String any(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
