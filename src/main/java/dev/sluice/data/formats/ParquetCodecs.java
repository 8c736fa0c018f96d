package dev.sluice.data.formats;

import io.airlift.compress.Decompressor;
import io.airlift.compress.MalformedInputException;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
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

        /** The older LZ4 is Hadoop's: each block's size, and then its chunks, each after its length. Some write one bare block. */
        private static Optional<byte[]> framed(byte[] packed, int size) {
            ByteBuffer in = ByteBuffer.wrap(packed);
            byte[] page = new byte[size];
            int filled = 0;
            try {
                while (in.hasRemaining()) {
                    for (int end = filled + in.getInt(); filled < end; ) {
                        int length = in.getInt();
                        filled += new Lz4Decompressor()
                                .decompress(packed, in.position(), length, page, filled, end - filled);
                        in.position(in.position() + length);
                    }
                }
            } catch (BufferUnderflowException | IllegalArgumentException | MalformedInputException e) {
                return Optional.empty();
            }
            return filled == size ? Optional.of(page) : Optional.empty();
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
