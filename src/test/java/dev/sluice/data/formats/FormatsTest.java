package dev.sluice.data.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.data.table.TableOptions;
import dev.sluice.data.table.TableReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.file.CodecFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatsTest {
    private static final double[][] POINTS = {{1.5, -2}, {3, 4}, {0, 6}};

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"name\": \"a\", \"x\": 1.5, \"y\": -2}\n{\"y\": 4, \"x\": 3}\n\n{\"x\": 0, \"y\": 6}\n",
                "{\"at\": {\"v\": [1.5, -2]}}\n{\"at\": {\"v\": [3, 4]}}\n{\"at\": {\"v\": [0, 6]}}",
                "[1.5, -2]\n[3, 4]\n[0, 6]\n",
                "[[1.5, -2],\n[3, 4], [0, 6]]",
                "[{\"v\": [1.5, -2]}, {\"v\": [3, 4]}, {\"v\": [0, 6]}]",
                "name,v\na,\"[1.5, -2]\"\nb,[ 3.  4.]\nc,\"{0,6}\"\n",
                "# made by a script, on 1 May\n# x y\n1.5 -2\n3 4\n# more\n0 6\n",
                "3 2\nthe 1.5 -2\n\" 3 4\n2019 0 6 \n",
                "% c\n@RELATION r\n@attribute 'the x' REAL\n@attribute y integer\n@attribute class {0, 1}\n@data\n1.5, -2, 1\n% c\n3,4,0 % c\n{1 6}\n",
                "| x | y |\n|--:|:-:|\n| 1.5 | -2 |\n| 3 | 4 |\n| 0 | 6 |\n",
                "length,mass\n(m),kg\n1.5,-2\n3,4\n0,6\n",
                "cost,share\n$1.50,-2%\n$3,4 %\n$0.00,6%\n",
                "cost;debt\n1,50 €;(2 €)\n3 €;4 €\n0 €;6 €\n",
                "```csv\nx,y\n-,-\n１．５,(2)\n3,4\n0,6\n```\n",
                "x,y\n1.5,2-\n3,4\n0,6\n",
                "name,2019,2020\na,1.5,-2\nb,3,4\nc,0,6\n"
            })
    void textOfEveryFormatGivesTheSamePointsZippedOrNot(String text) throws IOException {
        assertThat(read(text.getBytes(UTF_8))).isDeepEqualTo(POINTS);
        assertThat(read(FilesMade.gzip(text.getBytes(UTF_8), 1))).isDeepEqualTo(POINTS);
    }

    @Test
    void binaryFormatsGiveTheSamePoints(@TempDir Path folder) throws IOException {
        ByteBuffer floats = ByteBuffer.allocate(24);
        floats.asFloatBuffer().put(new float[] {1.5f, 3, 0, -2, 4, 6});
        ByteBuffer halves = ByteBuffer.allocate(12).order(ByteOrder.LITTLE_ENDIAN);
        halves.asCharBuffer().put(new char[] {0x3E00, 0xC000, 0x4200, 0x4400, 0, 0x4600});
        for (byte[] file : List.of(
                FilesMade.npy(">f4", true, "(3, 2)", floats),
                FilesMade.npy("<f2", false, "(3, 2)", halves),
                FilesMade.avro(CodecFactory.deflateCodec(5), POINTS),
                FilesMade.avro(CodecFactory.snappyCodec(), POINTS),
                FilesMade.parquet(folder, POINTS))) {
            assertThat(read(file)).isDeepEqualTo(POINTS);
            assertThatThrownBy(() -> read(Arrays.copyOf(file, file.length - 3))).hasMessageContaining("cut short");
        }
        assertThat(read(FilesMade.npy("|u1", false, "(2,)", ByteBuffer.wrap(new byte[] {-1, 2}))))
                .isDeepEqualTo(new double[][] {{255}, {2}});
    }

    @Test
    @Tag("slow")
    void whatExpandsTooFarIsRefused() throws IOException {
        for (byte[] file : List.of(
                FilesMade.gzip(new byte[1 << 24], 130),
                FilesMade.npy("<f8", false, "(100000000000, 1000)", ByteBuffer.allocate(8)))) {
            assertThatThrownBy(() -> read(file))
                    .isInstanceOf(TableException.class)
                    .hasMessageContaining("limit");
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "x,y|header but no data",
                "%PDF-1.7|PDF",
                "ARROW1\0\0.|Feather",
                "{\"x\": 1}{\"x\": }|JSON record",
                "v\\n[1 2 ... 9]|cut short",
                "cost\\n$1\\n€2|mixes $ and €",
                "{\"v\": [1, 2]}{\"v\": [1, 2]}{\"v\": [1, 2]}{\"v\": [1]}|has 1 numbers"
            })
    void aRefusalNamesItsCause(String text, String cause) {
        assertThatThrownBy(() -> read(text.replace("\\n", "\n").getBytes(UTF_8)))
                .isInstanceOf(TableException.class)
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0,1,2|true",
                "1990,2000,2005|true",
                "400,410,420|true",
                "1,2,3|true",
                "0,0,0|false",
                "900,20,500|false",
                "51,52,53|false"
            })
    void aFirstRowOfNumbersIsAHeaderOnlyIfItIsLikeOneAndUnlikeThePoints(String first, boolean header) {
        Random random = new Random(1);
        String rows = Stream.generate(
                        () -> random.ints(3, 40, 70).mapToObj(String::valueOf).collect(Collectors.joining(",")))
                .limit(300)
                .collect(Collectors.joining("\n"));
        assertThat(read((first + "\n" + rows).getBytes(UTF_8)).length).isEqualTo(header ? 300 : 301);
    }

    @Test
    void damagedFilesAreReadOrRefusedAndNeverCrash(@TempDir Path folder) throws IOException {
        Random random = new Random(1);
        int refused = 0;
        for (byte[] file : List.of(
                FilesMade.npy("<i2", false, "(2, 2)", ByteBuffer.allocate(8)),
                FilesMade.avro(CodecFactory.nullCodec(), POINTS),
                FilesMade.parquet(folder, POINTS),
                "@relation r\n@attribute x real\n@attribute k {a,'b c'}\n@data\n1,a\n{0 2,1 'b c'}\n".getBytes(UTF_8),
                "2 2\na 1 2\nb 3 4\n".getBytes(UTF_8),
                "{\"v\":[1,2]}\n{\"v\":[3,4]}".getBytes(UTF_8))) {
            for (int trial = 0; trial < 400; trial++) {
                byte[] damaged = file.clone();
                random.ints(1 + trial % 3, 0, file.length).forEach(at -> damaged[at] = (byte) random.nextInt(256));
                try {
                    assertThat(read(damaged)).isNotEmpty();
                } catch (TableException e) {
                    refused++;
                }
            }
        }
        assertThat(refused).isGreaterThan(500);
    }

    private static double[][] read(byte[] file) {
        return TableReader.read(file, TableOptions.DETECT).points();
    }
}
