package dev.sluice.data.formats;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a file's bytes into text. */
public final class Text {
    private static final Charset WINDOWS = Charset.forName("windows-1252");

    private static final char REPLACEMENT = 0xFFFD;

    private Text() {}

    public static String decode(byte[] bytes, @Nullable Charset given, List<String> notices) {
        Charset charset = given != null ? given : marked(bytes);
        String text;
        try {
            // The strict decoder takes twice the memory, so it is asked only where something was replaced.
            text = new String(bytes, charset);
            text = text.indexOf(REPLACEMENT) < 0
                    ? text
                    : charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            if (given != null || !charset.equals(UTF_8)) {
                throw new TableException("the text is not valid " + charset + "; name its encoding with --encoding");
            }
            text = new String(bytes, UTF_8);
            long damaged =
                    text.chars().filter(character -> character == REPLACEMENT).count();
            if (2 * damaged
                    < text.chars()
                            .filter(character -> character > Byte.MAX_VALUE)
                            .count()) {
                notices.add("the text is UTF-8 but for " + damaged + " of its characters; --encoding names another");
            } else {
                notices.add("the text is not UTF-8, so it is read as Windows-1252; --encoding names another");
                text = new String(bytes, WINDOWS);
            }
        }
        // Old DOS tools end a file with Ctrl-Z.
        text = text.substring(text.startsWith("\uFEFF") ? 1 : 0, text.length() - (text.endsWith("\u001A") ? 1 : 0));
        if (text.indexOf(0) >= 0) {
            throw new TableException("this is binary data, not text; if it is text, name its encoding with --encoding");
        }
        return text;
    }

    /** By the byte-order mark, or by where the zero bytes of ASCII characters fall. */
    private static Charset marked(byte[] bytes) {
        if (startsWith(bytes, 0xFF, 0xFE, 0, 0)) {
            return Charset.forName("UTF-32LE");
        }
        if (startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
            return Charset.forName("UTF-32BE");
        }
        int[] zeros = new int[2];
        int sample = Math.min(bytes.length, 1000);
        for (int i = 0; i < sample; i++) {
            zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
        }
        if (startsWith(bytes, 0xFF, 0xFE) || zeros[1] > sample / 4) {
            return UTF_16LE;
        }
        return startsWith(bytes, 0xFE, 0xFF) || zeros[0] > sample / 4 ? UTF_16BE : UTF_8;
    }

    public static boolean startsWith(byte[] bytes, int... prefix) {
        for (int i = 0; i < prefix.length; i++) {
            if (i >= bytes.length || (bytes[i] & 0xFF) != prefix[i]) {
                return false;
            }
        }
        return true;
    }
}
