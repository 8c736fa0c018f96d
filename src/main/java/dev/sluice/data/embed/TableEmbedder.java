package dev.sluice.data.embed;

import dev.sluice.core.compute.Activity;
import dev.sluice.core.graph.Matrix;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Embeds all the texts of a table, for a user who waits. It reports to the thread's {@link Activity}, and says what it left out. */
public record TableEmbedder(Embedder embedder, Consumer<String> notices) {
    private static final int STEP = 256;
    /** Failures in a row after which a service is given up: one that has embedded or asks for a pause, and any other. */
    private static final int MOST_FAILURES = 8;

    private static final int MOST_FAILURES_AT_FIRST = 3;

    /** A row for each text, which is all NaN for one without a vector. */
    public Matrix vectors(List<String> texts) throws InterruptedException {
        embedder.scriptNotice(texts).ifPresent(notices);
        List<String> distinct = texts.stream().distinct().toList();
        Activity activity = Activity.begin("embedding", distinct.size());
        Map<String, Embedding> byText = new HashMap<>();
        for (int from = 0; from < distinct.size(); from += STEP) {
            List<String> step = distinct.subList(from, Math.min(distinct.size(), from + STEP));
            List<Embedding> embeddings = withRetries(step);
            for (int at = 0; at < step.size(); at++) {
                byText.put(step.get(at), embeddings.get(at));
            }
            activity.advance(step.size());
        }
        Activity.begin("preparing", 0);
        List<Embedding> all = texts.stream().map(byText::get).toList();
        float[] none = new float
                [all.stream()
                        .map(Embedding::vector)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElseThrow(() -> new IllegalArgumentException(
                                "no text can be embedded: " + all.get(0).problem()))
                        .length];
        Arrays.fill(none, Float.NaN);
        tell(all);
        return Matrix.of(all.stream()
                .map(one -> Objects.requireNonNullElse(one.vector(), none))
                .toArray(float[][]::new));
    }

    private List<Embedding> withRetries(List<String> texts) throws InterruptedException {
        for (int failures = 0; ; failures++) {
            long before = embedder.made();
            try {
                return embedder.embed(texts);
            } catch (ServiceDownException e) {
                failures = embedder.made() > before ? 0 : failures;
                boolean alive = embedder.made() > 0 || e.retryAfter().isPresent();
                if (failures + 1 >= (alive ? MOST_FAILURES : MOST_FAILURES_AT_FIRST)) {
                    throw e;
                }
                Duration pause = e.pause(failures);
                notices.accept(e.getMessage() + "; trying again in " + (pause.toMillis() + 999) / 1000 + " s");
                Thread.sleep(pause.toMillis());
            }
        }
    }

    private void tell(List<Embedding> all) {
        tell(all, Embedding::cut, "too long for the model, and cut");
        tell(all, Embedding.EMPTY::equals, "empty, and left out as -1");
        Predicate<Embedding> refused = one -> one.vector() == null && !one.equals(Embedding.EMPTY);
        all.stream()
                .filter(refused)
                .findFirst()
                .ifPresent(first -> tell(all, refused, "refused, and left out as -1: " + first.problem()));
    }

    private void tell(List<Embedding> all, Predicate<Embedding> which, String what) {
        long count = all.stream().filter(which).count();
        if (count > 0) {
            notices.accept(String.format(Locale.ROOT, "%,d %s %s", count, count == 1 ? "text is" : "texts are", what));
        }
    }
}
