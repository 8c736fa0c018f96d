package dev.sluice.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

/** AssertJ's {@code containsExactly} takes quadratic time. */
public final class Close {
    private Close() {}

    public static void assertClose(double[] actual, double[] expected, double tolerance) {
        assertThat(actual).hasSameSizeAs(expected);
        for (int at = 0; at < actual.length; at++) {
            if (!(Math.abs(actual[at] - expected[at]) <= tolerance)) {
                assertThat(actual[at]).as("entry %d", at).isCloseTo(expected[at], within(tolerance));
            }
        }
    }
}
