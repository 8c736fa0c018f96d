package dev.sluice.data.formats;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/**
 * A text's longest run of numbers with the same characters between each two. That is the vector, however a program has printed it.
 *
 * @param others the count of the text's other numbers
 * @param characters from the run's first number to its last
 */
@SuppressWarnings("ArrayRecordComponent")
record NumberRun(double[] values, int others, int characters) {
    private static final Pattern NUMBER =
            Pattern.compile("(?<![\\w.])(?:([-+]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?)|nan|NaN|null|None)");

    static NumberRun in(String text) {
        DoubleStream.Builder all = DoubleStream.builder();
        int count = 0;
        // The current run and the longest, by their first numbers' places among the numbers and in the text.
        int first = 0;
        int start = 0;
        int bestFirst = 0;
        int bestCount = 0;
        int bestCharacters = 0;
        int lastStart = 0;
        int lastEnd = 0;
        String lastGap = "";
        for (Matcher number = NUMBER.matcher(text); number.find(); count++) {
            all.add(number.group(1) == null ? Double.NaN : Double.parseDouble(number.group(1)));
            String gap = text.substring(lastEnd, number.start())
                    .replace(" ", "")
                    .replace("\n", "")
                    .replace("\r", "");
            if (count > 0 && (count == 1 || !gap.equals(lastGap))) {
                first = count - 1;
                start = lastStart;
            }
            if (count + 1 - first > bestCount) {
                bestFirst = first;
                bestCount = count + 1 - first;
                bestCharacters = number.end() - start;
            }
            lastGap = gap;
            lastStart = number.start();
            lastEnd = number.end();
        }
        return new NumberRun(
                Arrays.copyOfRange(all.build().toArray(), bestFirst, bestFirst + bestCount),
                count - bestCount,
                bestCharacters);
    }
}
