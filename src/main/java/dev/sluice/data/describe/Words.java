package dev.sluice.data.describe;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** The words and phrases of one cluster's texts, by the share of those that have each. One that all clusters use tells nothing. */
public final class Words {
    /** So many texts show what a cluster's words are. */
    public static final int SAMPLE = 500;

    private static final int MOST = 8;
    /** A word with less than this share of the best one's score is there by chance. */
    private static final double FAINT = 0.05;

    private final Map<String, Integer> counts = new HashMap<>();
    private final int texts;

    public Words(List<String> sample) {
        texts = sample.size();
        sample.forEach(text -> Terms.of(text).forEach(term -> counts.merge(term, 1, Integer::sum)));
        counts.entrySet().removeIf(term -> term.getValue() == 1 && Terms.isPhrase(term.getKey()));
    }

    /** How often each word is in the texts of all clusters together. */
    public static final class Everywhere {
        private final Map<String, Double> texts = new HashMap<>();
        private double size;

        /** Counts in the words of a cluster of so many points, or with a negative number takes them out. */
        public void add(Words words, int points) {
            size += points;
            words.counts.forEach((word, count) -> texts.merge(
                    word, (double) points * count / words.texts, (was, more) -> was + more < 1e-6 ? null : was + more));
        }
    }

    /** For a cluster of so many points, by what each word adds to its divergence from the other clusters. */
    public List<String> telling(int points, Everywhere all) {
        Map<String, Double> scores = new HashMap<>();
        counts.forEach((word, count) -> {
            double here = (double) count / texts;
            double others = all.size - points;
            // Without other clusters, a word that half the texts have is taken to be a common one.
            double elsewhere = others < 1
                    ? here * here + 0.01
                    : (Math.max(0, all.texts.getOrDefault(word, 0.0) - here * points) + 1) / (others + 1);
            if (count > Math.min(1, texts - 1) && here > 2 * elsewhere) {
                scores.put(word, here * Math.log(here / elsewhere));
            }
        });
        double best = scores.values().stream().max(Double::compare).orElse(0.0);
        return title(scores.keySet().stream()
                .filter(term -> scores.getOrDefault(term, 0.0) >= FAINT * best)
                .sorted(Comparator.<String>comparingDouble(term -> -scores.getOrDefault(term, 0.0))
                        .thenComparing(term -> term))
                .limit(MOST * MOST)
                .toList());
    }

    /** The first of the ranked terms, with no word twice. A word that mostly stands in a phrase is given as that. */
    private List<String> title(List<String> ranked) {
        Map<String, List<String>> stems = new HashMap<>();
        ranked.forEach(term -> stems.put(term, Terms.stems(term)));
        Set<String> said = new HashSet<>();
        Predicate<String> isNew = term -> Collections.disjoint(stems.getOrDefault(term, List.of()), said);
        List<String> title = new ArrayList<>();
        for (String term : ranked) {
            if (title.size() < MOST && isNew.test(term)) {
                String whole = ranked.stream()
                        .filter(phrase -> (phrase.startsWith(term + " ") || phrase.endsWith(" " + term))
                                && 2 * counts.getOrDefault(phrase, 0) >= counts.getOrDefault(term, 0))
                        .filter(isNew)
                        .findFirst()
                        .orElse(term);
                title.add(whole);
                said.addAll(stems.getOrDefault(whole, List.of()));
            }
        }
        return List.copyOf(title);
    }
}
