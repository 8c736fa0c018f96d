package dev.sluice.data.embed;

import dev.sluice.data.embed.Endpoint.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A model behind a service, whose limits are not known. A batch that is refused is halved, until the batches are small enough or
 * one text is left. A text is blamed only while the service embeds a harmless one.
 */
final class ServiceModel implements Model {
    /** What Hugging Face's server takes by default, the least of the common ones. */
    private static final int BATCH = 32;

    private static final int REQUESTS_AT_ONCE = 4;
    /** No model's limit is so low that a text of so many characters is too long. */
    private static final int SHORT_TEXT = 200;
    /** A service that fails at random is not likely to fail for one text, and for it alone, in so many rounds. */
    private static final int ROUNDS = 4;

    private final Endpoint endpoint;
    private final AtomicInteger batch = new AtomicInteger(BATCH);

    ServiceModel(Endpoint endpoint) {
        this.endpoint = endpoint;
    }

    @Override
    public String name() {
        return endpoint.model;
    }

    @Override
    public int threads() {
        return REQUESTS_AT_ONCE;
    }

    @Override
    public int batch() {
        return batch.get();
    }

    @Override
    public List<Embedding> embed(List<String> texts) throws InterruptedException {
        if (texts.size() > batch.get()) {
            return inHalves(texts);
        }
        try {
            return post(texts);
        } catch (Refusal refusal) {
            checkHealthy();
            if (texts.size() == 1) {
                return List.of(refused(texts.get(0), refusal));
            }
            List<Embedding> halves = inHalves(texts);
            if (!refusal.failure && halves.stream().allMatch(one -> one.vector() != null && !one.cut())) {
                shrinkBelow(texts.size());
            }
            return halves;
        }
    }

    private List<Embedding> inHalves(List<String> texts) throws InterruptedException {
        List<Embedding> both = new ArrayList<>(embed(texts.subList(0, texts.size() / 2)));
        both.addAll(embed(texts.subList(texts.size() / 2, texts.size())));
        return both;
    }

    /** Two requests of each kind in turn, so that one bad server of two behind an address does not look like a bad text. */
    private Embedding refused(String text, Refusal refusal) throws InterruptedException {
        for (int request = 0; refusal.failure && request < 2 * ROUNDS; request++) {
            try {
                return post(List.of(text)).get(0);
            } catch (Refusal again) {
                if (request % 2 == 1) {
                    checkHealthy();
                    checkHealthy();
                }
            }
        }
        return text.length() > SHORT_TEXT
                ? embed(List.of(Embedder.start(text, text.length() / 2))).get(0).asCut()
                : Embedding.refused(String.valueOf(refusal.getMessage()));
    }

    private void checkHealthy() throws InterruptedException {
        try {
            post(List.of("hello"));
        } catch (Refusal refusal) {
            throw refusal.failure
                    ? new ServiceDownException(String.valueOf(refusal.getMessage()), null)
                    : new IllegalStateException(refusal.getMessage() + " whatever the text; check --embed-model");
        }
    }

    private List<Embedding> post(List<String> texts) throws Refusal, InterruptedException {
        try {
            return endpoint.post(texts).stream()
                    .map(vector -> Embedding.of(vector, false))
                    .toList();
        } catch (TimeoutException e) {
            // The same batch might be too slow for ever.
            shrinkBelow(texts.size());
            throw new ServiceDownException(endpoint + " does not answer in time", null);
        }
    }

    private void shrinkBelow(int size) {
        if (size > 1) {
            batch.accumulateAndGet((size + 1) / 2, Math::min);
        }
    }
}
