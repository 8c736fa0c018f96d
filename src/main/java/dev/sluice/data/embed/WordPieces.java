package dev.sluice.data.embed;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.sluice.core.compute.IntList;
import java.io.IOException;
import java.io.InputStream;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** BERT's uncased tokenizer. A text that spells a special token, such as [SEP], stays text. */
final class WordPieces {
    private static final int LONGEST_WORD = 100;
    /** The first and last code points of the blocks whose characters are each a word. */
    private static final int[][] IDEOGRAPHS = {
        {0x3400, 0x4DBF}, {0x4E00, 0x9FFF}, {0xF900, 0xFAFF}, {0x20000, 0x2A6DF}, {0x2A700, 0x2CEAF}, {0x2F800, 0x2FA1F}
    };

    private final Map<String, Integer> vocabulary = new HashMap<>(1 << 16);

    /** From Hugging Face's tokenizer.json. */
    WordPieces(InputStream description) throws IOException {
        try (JsonParser json = JsonFactory.builder()
                .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                .build()
                .createParser(description)) {
            while (json.nextToken() != null) {
                if (json.hasToken(JsonToken.VALUE_NUMBER_INT)
                        && "vocab".equals(json.getParsingContext().getParent().getCurrentName())) {
                    vocabulary.put(json.currentName(), json.getIntValue());
                }
            }
        }
    }

    int id(String piece) {
        return Objects.requireNonNull(vocabulary.get(piece));
    }

    /** Without the marks for a text's start and end. */
    int[] of(String text) {
        IntList ids = new IntList();
        for (String word : words(text)) {
            for (int id : pieces(word)) {
                ids.add(id);
            }
        }
        return ids.toArray();
    }

    /** The longest piece first. A word that cannot be pieced together is unknown as a whole. */
    private int[] pieces(String word) {
        IntList ids = new IntList();
        int from = 0;
        int to = word.codePointCount(0, word.length()) > LONGEST_WORD ? 0 : word.length();
        while (from < to) {
            Integer id = vocabulary.get((from == 0 ? "" : "##") + word.substring(from, to));
            if (id == null) {
                to--;
            } else {
                ids.add(id);
                from = to;
                to = word.length();
            }
        }
        return from == word.length() ? ids.toArray() : new int[] {id("[UNK]")};
    }

    /** In lower case and without accents. Each mark of punctuation is a word. */
    private static List<String> words(String text) {
        List<String> words = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        for (int character : Normalizer.normalize(text + " ", Normalizer.Form.NFD)
                .codePoints()
                .toArray()) {
            boolean alone = isPunctuation(character) || isIdeograph(character);
            if (alone || Character.isSpaceChar(character) || "\t\n\r".indexOf(character) >= 0) {
                if (!word.isEmpty()) {
                    words.add(word.toString());
                    word.setLength(0);
                }
                if (alone) {
                    words.add(Character.toString(character));
                }
            } else if (!isDropped(character)) {
                word.appendCodePoint(Character.toLowerCase(character));
            }
        }
        return words;
    }

    private static boolean isDropped(int character) {
        return switch (Character.getType(character)) {
            case Character.NON_SPACING_MARK,
                    Character.CONTROL,
                    Character.FORMAT,
                    Character.PRIVATE_USE,
                    Character.SURROGATE -> true;
            default -> character == 0xFFFD;
        };
    }

    private static boolean isPunctuation(int character) {
        return switch (Character.getType(character)) {
            case Character.CONNECTOR_PUNCTUATION,
                    Character.DASH_PUNCTUATION,
                    Character.START_PUNCTUATION,
                    Character.END_PUNCTUATION,
                    Character.INITIAL_QUOTE_PUNCTUATION,
                    Character.FINAL_QUOTE_PUNCTUATION,
                    Character.OTHER_PUNCTUATION -> true;
            default -> "$+<=>^`|~".indexOf(character) >= 0;
        };
    }

    private static boolean isIdeograph(int character) {
        for (int[] block : IDEOGRAPHS) {
            if (character >= block[0] && character <= block[1]) {
                return true;
            }
        }
        return false;
    }
}
