package dev.sluice.data.table;

import dev.sluice.data.formats.Arff;
import dev.sluice.data.formats.AvroRows;
import dev.sluice.data.formats.Dialect;
import dev.sluice.data.formats.Grid;
import dev.sluice.data.formats.JsonRows;
import dev.sluice.data.formats.Layout;
import dev.sluice.data.formats.Lines;
import dev.sluice.data.formats.Npy;
import dev.sluice.data.formats.ParquetFolder;
import dev.sluice.data.formats.ParquetRows;
import dev.sluice.data.formats.Sheet;
import dev.sluice.data.formats.SizeLimit;
import dev.sluice.data.formats.TableException;
import dev.sluice.data.formats.Text;
import dev.sluice.data.formats.WordVectors;
import dev.sluice.data.formats.Workbook;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Knows a file by its content, and hands it to its reader. Its name only helps to tell texts from a table of them. */
public final class Formats {
    /** By how they begin, in ISO 8859-1. */
    private static final Map<String, String> UNSUPPORTED = Map.ofEntries(
            Map.entry("PK\3\4", "a ZIP archive, such as a NumPy .npz"),
            Map.entry("\320\317\21\340", "an old Excel workbook"),
            Map.entry("\211HDF", "an HDF5 file"),
            Map.entry("ARROW1", "an Arrow or Feather file"),
            Map.entry("FEA1", "a Feather file"),
            Map.entry("SQLite format 3", "an SQLite database"),
            Map.entry("MATLAB 5", "a MATLAB file"),
            Map.entry("MATLAB 7", "a MATLAB file"),
            Map.entry("%PDF-", "a PDF document"),
            Map.entry("\211PNG", "a PNG image"),
            Map.entry("\377\330\377", "a JPEG image"),
            Map.entry("BZh91AY", "compressed with bzip2"),
            Map.entry("\3757zXZ", "compressed with xz"),
            Map.entry("(\265/\375", "compressed with Zstandard"),
            Map.entry("7z\274\257", "a 7-Zip archive"),
            Map.entry("\200\2", "a Python pickle"),
            Map.entry("\200\3", "a Python pickle"),
            Map.entry("\200\4", "a Python pickle"),
            Map.entry("\200\5", "a Python pickle"),
            Map.entry("RDX", "an R data file"),
            Map.entry("X\n\0\0", "an R data file"),
            Map.entry("ORC\n", "an ORC file"),
            Map.entry("$FL2", "an SPSS file"),
            Map.entry("<stata_dta>", "a Stata file"),
            Map.entry("<?xml", "XML"),
            Map.entry("<!DOCTYPE", "HTML"),
            Map.entry("<!doctype", "HTML"),
            Map.entry("<html", "HTML"),
            Map.entry("version https://git-lfs", "a Git LFS pointer, without the data"));

    private static final int TAR_MARK = 257;

    private Formats() {}

    /** The file's content, which is another if it is compressed with gzip. It is measured before it is kept. */
    public static byte[] unpack(byte[] bytes) {
        if (!Text.startsWith(bytes, 0x1F, 0x8B)) {
            return bytes;
        }
        try (InputStream measured = new GZIPInputStream(new ByteArrayInputStream(bytes), 1 << 16);
                InputStream kept = new GZIPInputStream(new ByteArrayInputStream(bytes), 1 << 16)) {
            byte[] content = new byte[SizeLimit.measure(measured)];
            kept.readNBytes(content, 0, content.length);
            return content;
        } catch (IOException e) {
            throw new TableException("the gzip data is damaged or cut short: " + e.getMessage());
        }
    }

    /** A Parquet file, or a folder of them as Spark writes it, from the disk. Empty for any other file. */
    public static Optional<Sheet> readParquet(Path file) throws IOException {
        if (!Files.isDirectory(file)) {
            return isParquet(new String(head(file), StandardCharsets.ISO_8859_1))
                    ? Optional.of(ParquetRows.readFiles(Map.of(file, Map.of())))
                    : Optional.empty();
        }
        Map<Path, Map<String, @Nullable Object>> parts = ParquetFolder.parts(file);
        for (Path part : parts.keySet()) {
            if (!isParquet(new String(head(part), StandardCharsets.ISO_8859_1))) {
                throw new TableException("a folder is read as the parts of one Parquet table, and "
                        + file.relativize(part) + " is no such part");
            }
        }
        return Optional.of(ParquetRows.readFiles(parts));
    }

    /** A regular file's first bytes. */
    public static byte[] head(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(TAR_MARK + 5);
        }
    }

    private static boolean isParquet(String start) {
        return start.startsWith("PAR1") && start.indexOf(0) > 0;
    }

    /** Adds to the notices what it left out or assumed. Throws {@link TableException} for a file that it cannot read. */
    public static Sheet read(byte[] bytes, String file, Dialect dialect, List<String> notices) {
        String start = new String(bytes, 0, Math.min(bytes.length, TAR_MARK + 5), StandardCharsets.ISO_8859_1);
        if (Npy.isOne(bytes)) {
            return Npy.sheet(bytes);
        }
        if (isParquet(start)) {
            return ParquetRows.read(bytes);
        }
        if (start.startsWith("Obj\1")) {
            return AvroRows.read(bytes);
        }
        if (Workbook.isOne(bytes)) {
            return Layout.of(Workbook.read(bytes, dialect.sheet(), notices), dialect.header(), notices);
        }
        if (dialect.sheet() != null) {
            throw new TableException("--sheet is for an Excel workbook, and this is none");
        }
        boolean binary = start.chars().anyMatch(c -> c < '\t');
        UNSUPPORTED.forEach((mark, name) -> {
            // A mark of letters alone may be a column's name.
            if (start.startsWith(mark) && (binary || !mark.matches("[\\w$ ]+") || mark.startsWith("version"))) {
                throw unsupported(name);
            }
        });
        if (start.startsWith("ustar", TAR_MARK) && start.indexOf(0) > 0) {
            throw unsupported("a tar archive");
        }
        String text = Text.decode(bytes, dialect.encoding(), notices);
        Optional<String> json = JsonRows.in(text, notices);
        if (json.isPresent()) {
            return JsonRows.read(json.get(), notices);
        }
        if (Arff.isOne(text)) {
            return Arff.read(text);
        }
        if (WordVectors.isOne(text)) {
            return WordVectors.read(text, notices);
        }
        if (Lines.areTexts(text, file, dialect)) {
            return Lines.read(text, dialect);
        }
        SizeLimit.checkCells(bytes);
        return Layout.of(Grid.of(text, dialect.delimiter(), dialect.decimal()), dialect.header(), notices);
    }

    private static TableException unsupported(String name) {
        return new TableException(
                "this is " + name + "; save or unpack it as CSV, JSON Lines, Parquet, Avro, ARFF, .xlsx or .npy");
    }
}
