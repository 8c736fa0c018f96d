package dev.sluice.cli.flags;

import dev.sluice.data.embed.Embedder;
import dev.sluice.data.embed.TableEmbedder;
import dev.sluice.data.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which texts are clustered by their meaning, and with which model. */
public final class EmbedFlags {
    @Option(
            names = "--embed",
            split = ",",
            paramLabel = "NAME",
            description = "Cluster by the meaning of these texts, joined (default: if there is nothing but text).")
    private List<String> columns = new ArrayList<>();

    @Option(
            names = "--embed-url",
            paramLabel = "URL",
            description = "An OpenAI-style service, asked at URL/embeddings (default: the built-in English model).")
    private @Nullable String url;

    @Option(names = "--embed-model", paramLabel = "NAME", description = "The service's model.")
    private @Nullable String model;

    @Option(
            names = "--embed-token-file",
            paramLabel = "FILE",
            description = "Holds the service's bearer token (default: SLUICE_EMBED_TOKEN).")
    private @Nullable Path tokenFile;

    /** None without --embed. */
    public List<String> columns() {
        return List.copyOf(columns);
    }

    /** Whether any flag of a service is given, which is of no use unless texts are embedded. */
    public boolean namesService() {
        return url != null || model != null || tokenFile != null;
    }

    /** Checks the flags, and loads nothing yet. The caller closes it. */
    public Embedder embedder() {
        if (!namesService()) {
            return Embedder.builtIn();
        }
        if (url == null || model == null || model.isBlank()) {
            throw new IllegalArgumentException("an embedding service needs both --embed-url and --embed-model");
        }
        if (tokenFile != null && (!Files.isReadable(tokenFile) || Files.isDirectory(tokenFile))) {
            throw new IllegalArgumentException("--embed-token-file names no file that can be read");
        }
        return Embedder.service(url, model, this::token);
    }

    /** The table with the vectors of its texts, if it has texts to embed. */
    Table applyTo(Table table, Consumer<String> notices) {
        Table.Embedded texts = table.embedded();
        if (texts == null) {
            if (namesService()) {
                throw new IllegalArgumentException("an embedding service is named, but no text; give --embed NAME");
            }
            return table;
        }
        try (Embedder embedder = embedder()) {
            return table.withVectors(new TableEmbedder(embedder, notices).vectors(texts.texts()), embedder.model());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while embedding", e);
        }
    }

    private String token() {
        try {
            return tokenFile == null
                    ? System.getenv().getOrDefault("SLUICE_EMBED_TOKEN", "")
                    : Files.readString(tokenFile);
        } catch (IOException e) {
            throw new IllegalStateException("cannot read the token's file: " + e, e);
        }
    }
}
