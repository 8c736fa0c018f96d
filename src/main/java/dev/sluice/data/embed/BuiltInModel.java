package dev.sluice.data.embed;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import java.io.IOException;
import java.io.InputStream;
import java.nio.FloatBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * all-MiniLM-L6-v2, quantised, on ONNX Runtime. It scales its activations over a whole batch, so each text is run alone: then its
 * vector does not depend on the others. The cores work on different texts.
 *
 * <p>Only two data files are read from the model's jar. Its classes load a tokenizer that reports its use, and must stay unused.
 */
final class BuiltInModel implements Model {
    /** With the two marks, the 256 tokens that the model's authors give as its limit. */
    private static final int MOST_PIECES = 254;

    private static final int DIMENSION = 384;

    /** One for the process, and never closed: that would crash a thread that is still in it. */
    private static @Nullable Loaded loaded;

    private record Loaded(OrtEnvironment runtime, OrtSession session, WordPieces pieces) {}

    @Override
    public String name() {
        return "sluice/all-MiniLM-L6-v2";
    }

    @Override
    public int threads() {
        return Runtime.getRuntime().availableProcessors();
    }

    @Override
    public int batch() {
        return 1;
    }

    @Override
    public List<Embedding> embed(List<String> texts) {
        Loaded model = load();
        return texts.stream().map(text -> embed(model, text)).toList();
    }

    static WordPieces pieces() throws IOException {
        try (InputStream in = NativeRuntime.resource("all-minilm-l6-v2-q-tokenizer.json")) {
            return new WordPieces(in);
        }
    }

    private static Embedding embed(Loaded model, String text) {
        int[] pieces = model.pieces.of(text);
        if (pieces.length == 0) {
            return Embedding.EMPTY;
        }
        long[] tokens = new long[Math.min(pieces.length, MOST_PIECES) + 2];
        Arrays.setAll(
                tokens,
                at -> at == 0
                        ? model.pieces.id("[CLS]")
                        : at == tokens.length - 1 ? model.pieces.id("[SEP]") : pieces[at - 1]);
        long[] ones = new long[tokens.length];
        Arrays.fill(ones, 1);
        try (OnnxTensor ids = tensor(model, tokens);
                OnnxTensor mask = tensor(model, ones);
                OnnxTensor types = tensor(model, new long[tokens.length]);
                OrtSession.Result result =
                        model.session.run(Map.of("input_ids", ids, "attention_mask", mask, "token_type_ids", types))) {
            return Embedding.of(sum(((OnnxTensor) result.get(0)).getFloatBuffer()), pieces.length > MOST_PIECES);
        } catch (OrtException e) {
            throw new IllegalStateException("the built-in model failed: " + e.getMessage(), e);
        }
    }

    private static OnnxTensor tensor(Loaded model, long[] values) throws OrtException {
        return OnnxTensor.createTensor(model.runtime, LongBuffer.wrap(values), new long[] {1, values.length});
    }

    /** Of the tokens' vectors, which has the direction of their mean. */
    private static float[] sum(FloatBuffer tokens) {
        float[] sum = new float[DIMENSION];
        float[] token = new float[DIMENSION];
        while (tokens.hasRemaining()) {
            tokens.get(token);
            for (int k = 0; k < DIMENSION; k++) {
                sum[k] += token[k];
            }
        }
        return sum;
    }

    private static synchronized Loaded load() {
        if (loaded != null) {
            return loaded;
        }
        try (InputStream weights = NativeRuntime.resource("all-minilm-l6-v2-q.onnx")) {
            OrtEnvironment runtime = NativeRuntime.start();
            try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
                options.setIntraOpNumThreads(1);
                loaded = new Loaded(runtime, runtime.createSession(weights.readAllBytes(), options), pieces());
            }
            return loaded;
        } catch (IOException | OrtException | LinkageError e) {
            throw new IllegalStateException(
                    "the built-in model cannot be loaded: " + (e.getCause() == null ? e : e.getCause())
                            + "; it needs Linux with glibc, macOS or Windows, and the right to write and run a library in "
                            + System.getProperty("java.io.tmpdir")
                            + " (JAVA_OPTS=-Djava.io.tmpdir=… names another folder), or else --embed-url",
                    e);
        }
    }
}
