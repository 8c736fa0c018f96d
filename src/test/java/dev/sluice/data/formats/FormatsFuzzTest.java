package dev.sluice.data.formats;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.sluice.data.table.Table;
import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;

class FormatsFuzzTest {
    private static final List<String> STARTS = List.of(
            "",
            "\223NUMPY\1\0;\0{'descr': '<f4', 'fortran_order': False, 'shape': (",
            "@relation r\n@attribute x real\n",
            "2 2\na 1 2\n",
            "{\"v\":",
            "id,v\na,\"[1, ");

    /** The first byte chooses how the file begins, which takes the search straight into each parser. */
    @FuzzTest(maxDuration = "60s")
    void anyBytesAreATableOrAClearRefusal(byte[] bytes) {
        String rest = new String(bytes, StandardCharsets.ISO_8859_1);
        String file = bytes.length == 0 ? "" : STARTS.get(Math.floorMod(bytes[0], STARTS.size())) + rest.substring(1);
        try {
            Table table = TableReader.read(
                    file.getBytes(StandardCharsets.ISO_8859_1),
                    new TableOptions(null, null, List.of(), Dialect.DETECT, Set.of(TableOptions.Reading.values())));
            assertThat(table.ids()).hasSize(table.points().length);
        } catch (TableException e) {
            assertThat(e.getMessage()).isNotBlank();
        }
    }
}
