package dev.sluice.data.describe;

import java.text.Normalizer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The words of one cluster's texts, by the share of those that have each. Any script serves, and no list of stop words is needed:
 * a word that all clusters use tells nothing of one.
 */
public final class Words {
    /** So many texts show what a cluster's words are. */
    public static final int SAMPLE = 500;

    private static final int MOST = 8;
    private static final int LONGEST_TEXT = 2000;
    private static final String UNSPACED =
            "\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}ー\\p{IsThai}\\p{IsLao}\\p{IsKhmer}\\p{IsMyanmar}";
    private static final String LETTER = "[\\p{L}\\p{M}\\p{N}&&[^" + UNSPACED + "]]";
    /** A run in a script without spaces, or a word, which may hold apostrophes and hyphens and end as c++ does. */
    private static final Pattern TOKEN = Pattern.compile(
            "([" + UNSPACED + "]+)|" + LETTER + "{1,40}(?:['’_-]" + LETTER + "{1,20}){0,4}(?:\\+\\+|#)?");

    private static final Pattern SYLLABLE = Pattern.compile("\\X");

    private final Map<String, Integer> counts = new HashMap<>();
    private final int texts;

    public Words(List<String> sample) {
        texts = sample.size();
        sample.forEach(text -> wordsOf(text).forEach(word -> counts.merge(word, 1, Integer::sum)));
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
        return scores.keySet().stream()
                .sorted(Comparator.<String>comparingDouble(word -> -scores.getOrDefault(word, 0.0))
                        .thenComparing(word -> word))
                .limit(MOST)
                .toList();
    }

    /** A script without spaces gives pairs of neighbouring characters, which is what most of its words are. */
    private static Set<String> wordsOf(String text) {
        Set<String> words = new HashSet<>();
        String start = Normalizer.normalize(
                        text.substring(0, Math.min(text.length(), LONGEST_TEXT)), Normalizer.Form.NFC)
                .toLowerCase(Locale.ROOT);
        TOKEN.matcher(start).results().forEach(token -> {
            if (token.group(1) == null) {
                if (token.group().length() > 1) {
                    words.add(token.group().replace('’', '\''));
                }
                return;
            }
            List<String> syllables = SYLLABLE.matcher(token.group())
                    .results()
                    .map(MatchResult::group)
                    .toList();
            IntStream.range(0, Math.max(1, syllables.size() - 1))
                    .forEach(at ->
                            words.add(String.join("", syllables.subList(at, Math.min(syllables.size(), at + 2)))));
        });
        return words;
    }
}
