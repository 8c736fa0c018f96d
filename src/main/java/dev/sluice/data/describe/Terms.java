package dev.sluice.data.describe;

import java.text.Normalizer;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The words of a text that could stand in a title, and its phrases of two such words. */
final class Terms {
    private static final int LONGEST_TEXT = 2000;
    private static final String UNSPACED =
            "\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}ー\\p{IsThai}\\p{IsLao}\\p{IsKhmer}\\p{IsMyanmar}";
    private static final String LETTER = "[\\p{L}\\p{M}\\p{N}&&[^" + UNSPACED + "]]";
    /** A run in a script without spaces, or a word, which may hold apostrophes and hyphens and end as c++ does. */
    private static final Pattern TOKEN = Pattern.compile(
            "([" + UNSPACED + "]+)|" + LETTER + "{1,40}(?:['_-]" + LETTER + "{1,20}){0,4}(?:\\+\\+|#)?");

    private static final Pattern SYLLABLE = Pattern.compile("\\X");
    private static final Pattern CONTRACTION = Pattern.compile("'(s|m|d|ll|re|ve)$");
    private static final Pattern ENDING = Pattern.compile("(?<=...)(ies|ied|ing|ed|es|s|e|y)$");

    /** They end a phrase, as in "top up", and are nothing alone. */
    private static final Set<String> PARTICLES = Set.of("up", "down", "out", "off", "back");

    /** English words of grammar and of politeness. In any language, words that all clusters use are passed over as well. */
    private static final Set<String> FUNCTION_WORDS = Set.of("""
            about above after again against all already also always am an and another any anymore anyone anything are as at \
            be because been before being below between both but by can cannot cant could did didnt do does doesnt doing done dont \
            during each either else even ever every few for from get gets getting got had has have having he hello her here hers \
            hey hi him his how however if im in into is isnt it its itself ive just let may me might mine more most much must my \
            myself neither no nor not now of ok okay on once only onto or other our ours over own please quite rather really same \
            shall she should since so some someone something still such than thank thanks that the their theirs them then there \
            these they this those though through to too under until upon us very via was we were what when where whether which \
            while who whom whose why will with within without wont would yes yet you your yours""".split(" "));

    private Terms() {}

    static Set<String> of(String text) {
        String start = Normalizer.normalize(
                        text.substring(0, Math.min(text.length(), LONGEST_TEXT)), Normalizer.Form.NFC)
                .toLowerCase(Locale.ROOT)
                .replace('’', '\'');
        Set<String> terms = new HashSet<>();
        String last = "";
        int lastEnd = 0;
        for (Matcher token = TOKEN.matcher(start); token.find(); lastEnd = token.end()) {
            if (token.group(1) != null) {
                addPairs(token.group(), terms);
                last = "";
                continue;
            }
            String word = token.group().indexOf('\'') < 0
                    ? token.group()
                    : CONTRACTION.matcher(token.group()).replaceFirst("");
            boolean tells = word.length() > 1 && !FUNCTION_WORDS.contains(word) && !word.endsWith("n't");
            if (tells && !last.isEmpty() && token.start() == lastEnd + 1 && start.charAt(lastEnd) == ' ') {
                terms.add(last + " " + word);
            }
            last = tells && !PARTICLES.contains(word) ? word : "";
            if (!last.isEmpty()) {
                terms.add(word);
            }
        }
        return terms;
    }

    static boolean isPhrase(String term) {
        return term.indexOf(' ') >= 0;
    }

    /** Its words, roughly without their English endings. */
    static List<String> stems(String term) {
        return Stream.of(term.split("[ -]", -1))
                .map(word -> ENDING.matcher(word).replaceFirst("").replaceFirst("(\\p{L})\\1$", "$1"))
                .toList();
    }

    /** A script without spaces gives pairs of neighbouring characters, which is what most of its words are. */
    private static void addPairs(String run, Set<String> terms) {
        List<String> syllables =
                SYLLABLE.matcher(run).results().map(MatchResult::group).toList();
        IntStream.range(0, Math.max(1, syllables.size() - 1))
                .forEach(at -> terms.add(String.join("", syllables.subList(at, Math.min(syllables.size(), at + 2)))));
    }
}
