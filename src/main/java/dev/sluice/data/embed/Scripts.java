package dev.sluice.data.embed;

import java.lang.Character.UnicodeScript;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which script texts are written in. */
final class Scripts {
    private static final int SAMPLE = 500;
    private static final int LETTERS = 200;

    private Scripts() {}

    /** The commonest one's name, if most of the texts that have letters are not Latin. */
    static Optional<String> otherThanLatin(List<String> texts) {
        int count = Math.min(SAMPLE, texts.size());
        List<UnicodeScript> scripts = IntStream.range(0, count)
                .mapToObj(at -> texts.get((int) ((long) at * texts.size() / count)))
                .flatMap(
                        text -> commonest(text.codePoints()
                                        .filter(Character::isLetter)
                                        .limit(LETTERS)
                                        .mapToObj(UnicodeScript::of))
                                .stream())
                .toList();
        List<UnicodeScript> others =
                scripts.stream().filter(script -> script != UnicodeScript.LATIN).toList();
        return commonest(others.stream())
                .filter(unused -> 2 * others.size() > scripts.size())
                .map(script ->
                        script.name().charAt(0) + script.name().substring(1).toLowerCase(Locale.ROOT));
    }

    private static Optional<UnicodeScript> commonest(Stream<UnicodeScript> scripts) {
        return scripts.collect(Collectors.groupingBy(Function.identity(), Collectors.counting())).entrySet().stream()
                .max(Map.Entry.<UnicodeScript, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey);
    }
}
