package dev.sluice.testing;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.sluice.core.compute.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.regex.Pattern;

/** Made-up support tickets as JSON, each with a body and a noisy embedding of its subject and words. */
public final class Tickets {
    private static final int DIMENSION = 64;
    private static final List<String> OPENINGS =
            List.of("Hello,", "Hi,", "Please help:", "Good morning,", "Urgent:", "Sorry, but");
    private static final List<String> TIMES =
            List.of("today", "again", "since Monday", "this week", "once more", "as before");
    private static final List<List<String>> SUBJECTS = List.of(
            List.of(
                    "my parcel delivery is late",
                    "the courier lost my parcel delivery",
                    "parcel tracking shows no delivery"),
            List.of(
                    "my invoice has a wrong charge",
                    "the invoice shows a double charge",
                    "refund the charge on my invoice"),
            List.of(
                    "my login password is refused",
                    "the login password reset fails",
                    "no login without a new password"),
            List.of("the app crashes on the update", "the update crashes my app", "app crashes after each update"));

    private final Random random;

    public Tickets(long seed) {
        random = new Random(seed);
    }

    /** About parcels, invoices, passwords or crashes, by their number from 0. */
    public String next(int subject) {
        String matter = any(SUBJECTS.get(subject));
        String body = any(OPENINGS) + " " + matter + " " + any(TIMES);
        double[] embedding = random.doubles(DIMENSION, -4, 4).toArray();
        Pattern.compile("\\W+")
                .splitAsStream(matter)
                .forEach(word -> Vectors.add(
                        1, new Random(word.hashCode()).doubles(DIMENSION, -1, 1).toArray(), embedding));
        Vectors.add(3, new SplittableRandom(subject).doubles(DIMENSION, -1, 1).toArray(), embedding);
        ObjectNode ticket = JsonNodeFactory.instance.objectNode().put("body", body);
        Arrays.stream(embedding).map(value -> Math.rint(100 * value) / 1000).forEach(ticket.putArray("embedding")::add);
        return ticket.toString();
    }

    private String any(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
