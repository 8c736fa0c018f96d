package dev.sluice.data.formats;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** What the user says about a text table. Null leaves it to be detected. */
public record Dialect(
        @Nullable Boolean header,
        @Nullable Character delimiter,
        @Nullable Character decimal,
        @Nullable Charset encoding,
        @Nullable String sheet) {
    public Dialect(
            @Nullable Boolean header,
            @Nullable Character delimiter,
            @Nullable Character decimal,
            @Nullable Charset encoding) {
        this(header, delimiter, decimal, encoding, null);
    }

    public static final Dialect DETECT = new Dialect(null, null, null, null);
}
