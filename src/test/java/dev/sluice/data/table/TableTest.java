package dev.sluice.data.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.sluice.data.formats.Dialect;
import dev.sluice.data.formats.TableException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class TableTest {
    private static final double[][] CLEAN = {{1.5, -2.25}, {1000.125, 4}, {0.5, 0.006}};
    private static final String BODY = "1.5,-2.25\n1000.125,4\n0.5,6e-3\n";

    static Stream<Arguments> sameAsClean() {
        String named = "größe,y\n" + BODY;
        return Stream.of(
                arguments(BODY, "UTF-8"),
                arguments("\uFEFF" + BODY, "UTF-8"),
                arguments(named, "UTF-16"),
                arguments(named, "UTF-16LE"),
                arguments(named, "x-UTF-16LE-BOM"),
                arguments(named, "windows-1252"),
                arguments(named.replace(',', ';').replace('.', ','), "UTF-8"),
                arguments("sep=;\n" + named.replace(',', ';'), "UTF-8"),
                arguments(BODY.replace(',', '\t'), "UTF-8"),
                arguments(BODY.replace(',', '\t').replace('.', ','), "UTF-8"),
                arguments("  " + named.replace(",", "   "), "UTF-8"),
                arguments(BODY.replace(',', ' ').replace('.', ','), "UTF-8"),
                arguments(BODY.replace(",", " , "), "UTF-8"),
                arguments(named.replace("\n", "\r\n"), "UTF-8"),
                arguments(named.replace("\n", "\r"), "UTF-8"),
                arguments("\n" + named.replace("\n", "\n,\n\n"), "UTF-8"),
                arguments("Measurements of March\n\n" + named, "UTF-8"),
                arguments("Measurements 2024,\n" + named, "UTF-8"),
                arguments("\"1.5\", \"-2.25\"\n\"1,000.125\",\"4\"\n\"0.5\",\"6e-3\"\n", "UTF-8"),
                arguments("\"1,5\",\"−2,25\"\n\"1.000,125\",\"4\"\n\"0,5\",\"0,006\"\n", "UTF-8"),
                arguments("\"\",\"x\",\"y\"\n\"1\",1.5,-2.25\n\"2\",1000.125,4\n\"3\",0.5,6e-3\n", "UTF-8"),
                arguments("\"x\" \"y\"\n\"1\" 1.5 -2.25\n\"2\" 1000.125 4\n\"3\" 0.5 6e-3\n", "UTF-8"),
                arguments(",0,1\n0,1.5,-2.25\n1,1000.125,4\n2,0.5,6e-3\n", "UTF-8"),
                arguments(BODY.replace("\n", ",\n"), "UTF-8"),
                arguments("x,name,y\n1.5,a; b,-2.25\n1000.125,\"c,\nd\",4\n0.5,e f,6e-3\n", "UTF-8"));
    }

    @ParameterizedTest
    @MethodSource("sameAsClean")
    void readsTheSamePoints(String text, String encoding) {
        Table table = TableReader.read(text.getBytes(Charset.forName(encoding)), TableOptions.DETECT);
        assertThat(table.points()).isDeepEqualTo(CLEAN);
        assertThat(table.ids()).containsExactly("0", "1", "2");
    }

    @Test
    void aRefusalHasItsPlaceAndItsCauseApartFromTheAdvice() {
        byte[] file = "x,y\n1.5,2\n3,\n4,5\n".getBytes(StandardCharsets.UTF_8);
        assertThatThrownBy(() -> TableReader.read(file, TableOptions.DETECT))
                .hasMessageContaining("--missing")
                .isInstanceOfSatisfying(TableException.class, refusal -> {
                    assertThat(refusal.row()).hasValue(3);
                    assertThat(refusal.inRecord()).isEqualTo("'y': the cell is empty");
                });
    }

    static Stream<Arguments> refused() {
        return Stream.of(
                arguments("x,y\n1.5,2\n3,\n4,5\n", "row 3, column 2 ('y'): the cell is empty"),
                arguments("1.5,2\n3,4\n5,six\n7,8\n", "row 3, column 2: 'six' is not a number"),
                arguments("1.5,two\n3,4\n5,6\n", "row 1, column 2: 'two' is not a number"),
                arguments("NA,NA\n3.5,4\n5,6\n", "row 1, column 1: 'NA'"),
                arguments("x,y\n1.5,NaN\n3,NaN\n4,1\n", "row 2, column 2 ('y'): 'NaN'"),
                arguments("1.5,2\n3,4,5\n6,7\n", "row 2 has 3 cells"),
                arguments("1.5,2\n3\n6,7\n", "row 2, column 2: the cell is empty"),
                arguments("x;y\n1.234;2\n5.678;3\n", "row 2, column 1 ('x'): the mark in '1.234' may be"),
                arguments("1,5;2\n3.5;4\n", "row 2, column 1: '3.5' has another decimal mark"),
                arguments("1,5\n2,05\n", "can be read in two ways"),
                arguments("0,1\n1.5,2.5\n3.5,4.5\n", "--header or --no-header"),
                arguments("1.5,1e999\n", "beyond"),
                arguments("a,1.5\nb,2\nTotal,3.5\n", "row 3 is labelled as a total"),
                arguments("a,b\nc,d\n", "no column of numbers"),
                arguments("x,y\n1.5,\"2\n3,4\n", "quote"),
                arguments("", "empty"));
    }

    @ParameterizedTest
    @MethodSource("refused")
    void saysWhereAndWhy(String text, String message) {
        assertThatThrownBy(() -> read(text, TableOptions.DETECT))
                .isInstanceOf(TableException.class)
                .hasMessageContaining(message);
    }

    @Test
    void choosesColumnsAndIdsAndTellsWhatItLeftOut() {
        String text = "name,kind,x,y,z\nä,p,1,10,7\nb,q,3,30,7\n";
        assertThat(read(text, TableOptions.DETECT).notices())
                .containsExactly(
                        "column 1 ('name') is text and is left out", "column 2 ('kind') is text and is left out");
        Table table = read(text, new TableOptions("name", null, List.of("y", "5"), Dialect.DETECT, Set.of()));
        assertThat(table.ids()).containsExactly("ä", "b");
        assertThat(table.scaling().apply(table.points())).isDeepEqualTo(new double[][] {{-1, 0}, {1, 0}});
        assertThatThrownBy(() -> read(text, new TableOptions("z", null, List.of(), Dialect.DETECT, Set.of())))
                .hasMessageContaining("'7' is also in row 2");
        assertThatThrownBy(() -> read(text, new TableOptions("w", null, List.of(), Dialect.DETECT, Set.of())))
                .hasMessageContaining("[name, kind, x, y, z]");
    }

    @Test
    void writtenIdsAreNeverFormulas(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("out.csv");
        List<String> ids = List.of("=1+1", "@x", "-5", "a\nb", "a;=1", "<script>");
        TableWriter.write(file, ids, List.of(new TableWriter.Column("cluster", new int[] {0, 1, -1, 0, 0, 0})));
        assertThat(Files.readString(file))
                .isEqualTo("id,cluster\r\n'=1+1,0\r\n'@x,1\r\n-5,-1\r\n\"a\nb\",0\r\n\"a;=1\",0\r\n<script>,0\r\n");
    }

    private static Table read(String text, TableOptions options) {
        return TableReader.read(text.getBytes(UTF_8), options);
    }
}
