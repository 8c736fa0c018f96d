package dev.sluice.data.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkbookTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "#,##0.00\\ _D_M_-|45292.5",
                "[Red]0 &quot;days&quot;|45292.5",
                "[h]:mm:ss|45292.5",
                "mm:ss.0|45292.5",
                "General|45292.5",
                "[$-409]d\\-mmm\\-yy;@|2024-01-01T12:00",
                "yyyy-mm-dd hh:mm:ss.000|2024-01-01T12:00"
            })
    void aNumberIsADateOnlyIfItsFormatShowsOne(String format, String text) throws IOException {
        byte[] book = book("", format, "<c s='1'><v>45292.5</v></c><c s='1'><f>A1+0</f><v>45292.5</v></c>");
        assertThat(cells(book, null)).containsExactly(text, text);
    }

    @Test
    void aCellIsItsLastValue() throws IOException {
        byte[] book = book("<workbookPr date1904='1'/>", "yyyy", """
                <c r='A1'><f t='shared' ref='A1:A9' si='0'>ATAN2(B1,C1)</f><v>1.5E-3</v></c><c r='C1' t='s'><v>0</v></c>
                <c t='d'><v>2024-01-02</v></c><c t='b'><v>1</v></c><c t='e'><v>#N/A</v></c><c s='1'><v>1</v></c>
                <c t='inlineStr'><is><t>a_x000A_b</t></is></c>""");
        assertThat(cells(book, null))
                .containsExactly("0.0015", "", "R&D team", "2024-01-02", "true", "#N/A", "1904-01-02T00:00", "a\nb");
        assertThat(cells(book, "old")).isEqualTo(cells(book, "1")).containsExactly("7");
        assertThatThrownBy(() -> cells(book, "3")).hasMessageContaining("the sheets are [old, new]");
    }

    @Test
    void aDamagedSheetIsRefused() throws IOException {
        for (String cells : List.of("<c><v>1</c>", "<c t='s'><v>9</v></c>", "<c t='str'><v>&other;</v></c>")) {
            byte[] book = book("", "0", cells);
            assertThatThrownBy(() -> cells(book, null))
                    .isInstanceOf(TableException.class)
                    .hasMessageContaining("damaged");
        }
    }

    private static List<String> cells(byte[] book, String sheet) {
        assertThat(Workbook.isOne(book)).isTrue();
        return Workbook.read(book, sheet, new ArrayList<>()).rows().get(0).cells();
    }

    /** Its first sheet is hidden. */
    private static byte[] book(String properties, String format, String cells) throws IOException {
        Map<String, String> parts = Map.of(
                "workbook.xml",
                "<workbook xmlns:r='r'>" + properties
                        + "<sheet name='old' state='hidden' r:id='1'/><sheet name='new' r:id='2'/></workbook>",
                "_rels/workbook.xml.rels",
                """
                <all><Relationship Id='1' Type='x/worksheet' Target='a.xml'/><Relationship Id='2' Type='x/worksheet' Target='/xl/b.xml'/>
                <Relationship Type='x/styles' Target='styles.xml'/><Relationship Type='x/sharedStrings' Target='strings.xml'/></all>""",
                "styles.xml",
                "<all><numFmt numFmtId='164' formatCode='" + format
                        + "'/><cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>"
                        + "<cellXfs><xf numFmtId='0'/><xf numFmtId='164'/></cellXfs></all>",
                "strings.xml",
                "<sst><si><r><t>R&amp;D </t></r><r><t>team</t></r><rPh><t>guide</t></rPh></si></sst>",
                "a.xml",
                "<x:sheetData xmlns:x='x'><x:row><x:c><x:v>7</x:v></x:c></x:row></x:sheetData>",
                "b.xml",
                "<sheetData><row r='1'>" + cells + "</row></sheetData>");
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, String> part : parts.entrySet()) {
                zip.putNextEntry(new ZipEntry("xl/" + part.getKey()));
                zip.write(part.getValue().getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }
}
