package dev.sluice.data.features;

import dev.sluice.data.features.Encoding.Feature;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Tells the user what is done to which columns. In a sentence, {is|are} has the words for one column and for several. */
record Remarks(List<String> names, Consumer<String> notices) {
    private static final int MOST_NAMED = 5;

    void about(List<Feature> features, Predicate<Feature> which, String sentence) {
        List<String> named = features.stream()
                .filter(which)
                .map(feature -> "'" + names.get(feature.column()) + "'")
                .toList();
        if (!named.isEmpty()) {
            notices.accept(String.join(", ", named.subList(0, Math.min(MOST_NAMED, named.size())))
                    + (named.size() > MOST_NAMED ? " and " + (named.size() - MOST_NAMED) + " more " : " ")
                    + sentence.replaceAll("\\{(.*?)\\|(.*?)}", named.size() == 1 ? "$1" : "$2"));
        }
    }

    /** The features that stay, once the user knows why the others go. */
    List<Feature> keep(List<Feature> features, Predicate<Feature> stays, String why) {
        about(features, stays.negate(), why + "; --columns can name {it|them}");
        return features.stream().filter(stays).toList();
    }
}
