package dev.sluice.data.embed;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Gives texts their vectors, on threads of its own. Nothing is loaded or asked before the first text. */
public final class Embedder implements AutoCloseable {
    /** No model is shown more characters. */
    private static final int LONGEST_TEXT = 8000;

    private static final Pattern COLOUR = Pattern.compile("\\e\\[[\\d;]*+m");
    private static final long CACHE_BYTES = 32 << 20;

    private final Model model;
    private final ExecutorService threads;
    private final AtomicLong made = new AtomicLong();
    private final Cache<String, Embedding> recent = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(CACHE_BYTES)
            .weigher(Embedder::bytes)
            .build();

    Embedder(Model model) {
        this.model = model;
        threads = Executors.newFixedThreadPool(model.threads(), work -> {
            Thread thread = new Thread(work, "sluice-embed");
            thread.setDaemon(true);
            return thread;
        });
    }

    /** all-MiniLM-L6-v2, in this process. */
    public static Embedder builtIn() {
        return new Embedder(new BuiltInModel());
    }

    /** An OpenAI-style service. The token, which may be empty, is asked for at each request, so that it can be renewed. */
    public static Embedder service(String url, String model, Supplier<String> token) {
        return new Embedder(new ServiceModel(new Endpoint(url, model, token, Endpoint.TIMEOUT)));
    }

    /** The one text that stands for a row's several. A terminal's colour codes, as logs have them, are left out. */
    public static String joined(List<String> parts) {
        return parts.stream()
                .map(part -> COLOUR.matcher(part).replaceAll(""))
                .filter(part -> !part.isBlank())
                .collect(Collectors.joining("\n"));
    }

    /** A name that lasts. Vectors of models with different names must not be compared. */
    public String model() {
        return model.name();
    }

    /** A warning if the model is the built-in one, and most of the texts are in a script that it cannot read. */
    public Optional<String> scriptNotice(List<String> texts) {
        return model instanceof BuiltInModel
                ? Scripts.otherThanLatin(texts)
                        .map(script -> "most texts are in the " + script
                                + " script, but the built-in model reads English; --embed-url serves another")
                : Optional.empty();
    }

    /**
     * One for each text. A text that is repeated, or was seen lately, is embedded once. That also holds for what a failed call had
     * finished.
     *
     * @throws ServiceDownException if the call is worth making again later
     * @throws IllegalStateException if it is not, as for a wrong token or model
     */
    public List<Embedding> embed(List<String> texts) throws InterruptedException {
        List<String> starts =
                texts.stream().map(text -> start(text.strip(), LONGEST_TEXT)).toList();
        Map<String, Embedding> known = new ConcurrentHashMap<>(recent.getAllPresent(starts));
        known.put("", Embedding.EMPTY);
        compute(
                starts.stream()
                        .distinct()
                        .filter(text -> !known.containsKey(text))
                        .toList(),
                known);
        List<Embedding> all = new ArrayList<>(texts.size());
        for (int at = 0; at < texts.size(); at++) {
            Embedding one = Objects.requireNonNull(known.get(starts.get(at)));
            all.add(starts.get(at).length() < texts.get(at).strip().length() ? one.asCut() : one);
        }
        return all;
    }

    /** The vector of one fixed text, asked for anew, by which a model can be known again. Throws as {@link #embed} does. */
    public float[] sample() throws InterruptedException {
        Embedding embedding = model.embed(List.of("The parcel that I ordered last week has not arrived."))
                .get(0);
        if (embedding.vector() == null) {
            throw new IllegalStateException("the model refuses a plain sentence: " + embedding.problem());
        }
        return embedding.vector();
    }

    /** How many texts the model has been through. */
    public long made() {
        return made.get();
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }

    /** At most so many characters, without half of a pair. */
    static String start(String text, int most) {
        return text.length() <= most
                ? text
                : text.substring(0, Character.isHighSurrogate(text.charAt(most - 1)) ? most - 1 : most);
    }

    private void compute(List<String> texts, Map<String, Embedding> results) throws InterruptedException {
        CompletionService<List<String>> finished = new ExecutorCompletionService<>(threads);
        List<Future<List<String>>> calls = new ArrayList<>();
        int size = model.batch();
        try {
            for (int from = 0; from < texts.size(); from += size) {
                List<String> batch = texts.subList(from, Math.min(texts.size(), from + size));
                calls.add(finished.submit(() -> keep(batch, model.embed(batch), results)));
            }
            for (int left = calls.size(); left > 0; left--) {
                finished.take().get();
            }
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException own ? own : new IllegalStateException(e.getCause());
        } finally {
            calls.forEach(call -> call.cancel(true));
        }
    }

    private List<String> keep(List<String> batch, List<Embedding> embeddings, Map<String, Embedding> results) {
        for (int at = 0; at < batch.size(); at++) {
            results.put(batch.get(at), embeddings.get(at));
            // A refusal may not last.
            if (embeddings.get(at).vector() != null) {
                recent.put(batch.get(at), embeddings.get(at));
            }
        }
        made.addAndGet(batch.size());
        return batch;
    }

    private static int bytes(String text, Embedding embedding) {
        return Character.BYTES * text.length() + Float.BYTES * Objects.requireNonNull(embedding.vector()).length;
    }
}
