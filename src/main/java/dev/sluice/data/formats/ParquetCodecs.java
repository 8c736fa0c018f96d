package dev.sluice.data.formats;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** Parquet's decompression without Hadoop, which never takes more memory for a page than the limit allows. */
final class ParquetCodecs implements CompressionCodecFactory {
    private record Pages(CompressionCodecName codec) implements BytesInputDecompressor {
        @Override
        public BytesInput decompress(BytesInput packed, int size) throws IOException {
            return BytesInput.from(unpack(packed.toInputStream().readAllBytes(), size));
        }

        @Override
        public void decompress(ByteBuffer in, int packedSize, ByteBuffer out, int size) throws IOException {
            byte[] packed = new byte[packedSize];
            in.get(packed);
            out.put(unpack(packed, size));
        }

        @Override
        public void release() {}

        private byte[] unpack(byte[] packed, int size) throws IOException {
            SizeLimit.check(size);
            return switch (codec) {
                case UNCOMPRESSED -> packed;
                case GZIP -> new GZIPInputStream(new ByteArrayInputStream(packed)).readNBytes(size);
                case SNAPPY -> unpack(new SnappyDecompressor(), packed, size);
                case ZSTD -> unpack(new ZstdDecompressor(), packed, size);
                case LZ4_RAW -> unpack(new Lz4Decompressor(), packed, size);
                case LZ4 -> framed(packed, size).orElseGet(() -> block(packed, size));
                default ->
                    throw new TableException("the Parquet file is compressed with " + codec
                            + "; save it with Snappy, gzip or Zstandard");
            };
        }

        /** The older LZ4 is Hadoop's blocks, each after its two sizes, or from some writers one bare block. */
        private static Optional<byte[]> framed(byte[] packed, int size) {
            ByteBuffer in = ByteBuffer.wrap(packed);
            ByteBuffer page = ByteBuffer.allocate(size);
            while (in.remaining() >= 2 * Integer.BYTES) {
                int whole = in.getInt();
                int length = in.getInt();
                if (whole < 0 || whole > page.remaining() || length < 0 || length > in.remaining()) {
                    return Optional.empty();
                }
                byte[] part = new byte[length];
                in.get(part);
                page.put(block(part, whole));
            }
            return Optional.of(page.array()).filter(unused -> !in.hasRemaining() && !page.hasRemaining());
        }

        private static byte[] block(byte[] packed, int size) {
            try {
                return unpack(new Lz4Decompressor(), packed, size);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        private static byte[] unpack(Decompressor decompressor, byte[] packed, int size) throws IOException {
            byte[] page = new byte[size];
            if (size > 0 && decompressor.decompress(packed, 0, packed.length, page, 0, size) != size) {
                throw new EOFException("a page is shorter than it says");
            }
            return page;
        }
    }

    @Override
    public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
        return new Pages(codec);
    }

    @Override
    public BytesInputCompressor getCompressor(CompressionCodecName codec) {
        throw new UnsupportedOperationException("Parquet is only read");
    }

    @Override
    public void release() {}
}
