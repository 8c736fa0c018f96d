package dev.sluice.data.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.data.formats.Dialect;
import dev.sluice.data.table.TableOptions.Reading;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which texts of a file are embedded. In a pattern, # is the row's number and ~ its parity. */
class TextTablesTest {
    private static final int ROWS = 30;

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = '¦',
            quoteCharacter = '`',
            value = {
                "a.txt¦Hi, my order # is late",
                "a.txt¦\"Never\", said the 2 of them; \"# more",
                "a.txt¦product#",
                "a.txt¦我的包裹还没有到#",
                "a.log¦2025-03-04 09:00:00,123 ERROR payment # was declined",
                "a.log.1¦[2025-03-04] [INFO] the job # has started",
                "stdin¦payment # declined by issuer"
            })
    void aLineIsAText(String name, String line) throws IOException {
        assertThat(read(name, "", line).embedded().texts()).hasSize(ROWS).endsWith(fill(line, ROWS - 1));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '¦',
            value = {
                "a.csv¦body¦order # is late¦body",
                "stdin¦body¦order # is late¦body",
                "a.csv¦id,body¦T#,order # is late¦body",
                "a.txt¦id,body¦#,order # is late¦body",
                "a.txt¦id\tbody¦T#\torder # is late, sadly¦body",
                "a.csv¦body,ticket_id,opened,team¦order # is late,#,2024-01-02 10:00,team~¦body",
                "a.csv¦subject,body¦about order no #,it is # days late¦subject+body",
                "a.csv¦key,search¦k#,shoes #¦search",
                "a.csv¦,body¦#,order # is late¦body",
                "a.tsv¦id\tbody¦#\t\"Order #\" is late¦body",
                "a.csv¦time,message¦2024-01-02 10:00,disk ~ is full¦message"
            })
    void aTableWithNothingButTextIsEmbedded(String name, String header, String row, String texts) throws IOException {
        Table table = read(name, header, row);
        assertThat(table.embedded().columns()).containsExactly(texts.split("\\+"));
        assertThat(table.texts()).hasSize(ROWS);
        assertThat(table.notices()).anyMatch(notice -> notice.contains("is embedded"));
    }

    @Test
    void textBesideNumbersIsEmbeddedOnlyIfAsked() throws IOException {
        Table table = read("a.txt", "id,price,body,note", "T#,#.5,order # is late,NA");
        assertThat(table.columns()).containsExactly("price");
        assertThat(table.notices()).anyMatch(notice -> notice.endsWith("--embed body"));

        table = read("a.txt", "id,price,body,note", "T#,#.5,order # is late,NA", "body", "note", "price");
        assertThat(table.ids()).startsWith("T0");
        assertThat(table.embedded().texts()).startsWith("order 0 is late\n0.5");
    }

    @Test
    void noTextLosesItsRow() throws IOException {
        List<String> texts = new ArrayList<>(IntStream.range(0, ROWS)
                .mapToObj(row -> "order " + row + " is late")
                .toList());
        texts.set(3, "");
        List<String> quoted = texts.stream().map(text -> '"' + text + '"').toList();
        for (String file : List.of(
                "body\n" + String.join("\n", quoted),
                String.join("\n", quoted),
                quoted.toString(),
                "{\"texts\": " + quoted + "}")) {
            assertThat(read(Files.writeString(folder.resolve("a.csv"), file)).texts())
                    .isEqualTo(texts);
        }
    }

    @Test
    void recordsHaveTheirIdsElsewhere() {
        byte[] file = IntStream.range(0, ROWS)
                .mapToObj(row -> fill("T#,#,#.5\n", row))
                .collect(Collectors.joining("", "name,user_id,price\n", ""))
                .getBytes(StandardCharsets.UTF_8);
        Table table = TableReader.read(
                file, new TableOptions(null, null, List.of(), Dialect.DETECT, EnumSet.allOf(Reading.class)));
        assertThat(table.columns()).containsExactly("price");
        assertThat(table.notices()).noneMatch(notice -> notice.contains("the id"));
    }

    @Test
    void titlesColoursAndADamagedCharacterHarmNoText() throws IOException {
        Table table = read("a.csv", "Tickets of March,\nid,body", "T#,\u001B[1;31mmy order\u001B[0m # is late");
        assertThat(table.embedded().texts()).hasSize(ROWS).startsWith("my order 0 is late");

        byte[] cut = "où est mon café\nça va très bien é".getBytes(StandardCharsets.UTF_8);
        Path file = Files.write(folder.resolve("cut.txt"), Arrays.copyOf(cut, cut.length - 1));
        assertThat(read(file).embedded().texts()).startsWith("où est mon café");
    }

    @Test
    void aTableOfNumbersIsOneByAnyName() throws IOException {
        assertThat(read("a.log", "", "#.5 ~.25").columns()).hasSize(2);
        assertThat(read("a.txt", "name city size", "n# c# #.5").columns()).containsExactly("size");
        assertThatThrownBy(() -> read("a.csv", "a,b", "x#,y#")).hasMessageContaining("--embed NAME");
    }

    private Table read(String name, String header, String row, String... embed) throws IOException {
        String rows = IntStream.range(0, ROWS).mapToObj(at -> fill(row, at)).collect(Collectors.joining("\n"));
        return read(Files.writeString(folder.resolve(name), header.isEmpty() ? rows : header + "\n" + rows), embed);
    }

    private static Table read(Path file, String... embed) {
        return TableReader.read(
                file,
                new TableOptions(
                        null,
                        null,
                        List.of(),
                        Dialect.DETECT,
                        EnumSet.complementOf(EnumSet.of(Reading.RECORDS)),
                        null,
                        List.of(embed)));
    }

    private static String fill(String pattern, int row) {
        return pattern.replace("#", "" + row).replace("~", "" + row % 2);
    }
}
