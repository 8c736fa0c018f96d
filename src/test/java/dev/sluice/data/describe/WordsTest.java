package dev.sluice.data.describe;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class WordsTest {
    private static final List<String> OTHERS = List.of("my card is lost", "a card was stolen", "new card", "lost card");

    @Test
    void aTitleHasPhrasesAndNoWordOfGrammarOrWordTwice() {
        assertThat(telling(
                        "What's the exchange rate? You haven't said",
                        "The exchange rate has not been shown on my card",
                        "the exchange rate you charged has risen",
                        "the rates you charged are not the exchange rates",
                        "Rates you charge. Top up!",
                        "you charge for a top up"))
                .containsExactly("exchange rate", "charge", "top up");
    }

    @Test
    void noPhraseSpansPunctuation() {
        assertThat(telling("late, parcel", "late. Parcel", "late\nparcel")).containsExactly("late", "parcel");
    }

    @Test
    void aScriptWithoutSpacesGivesPairsOfCharacters() {
        assertThat(telling("包裹没到", "我的包裹", "包裹丢了")).containsExactly("包裹");
    }

    private static List<String> telling(String... texts) {
        Words words = new Words(List.of(texts));
        Words.Everywhere all = new Words.Everywhere();
        all.add(words, 100);
        all.add(new Words(OTHERS), 100);
        return words.telling(100, all);
    }
}
