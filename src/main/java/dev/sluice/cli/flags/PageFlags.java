package dev.sluice.cli.flags;

import dev.sluice.cli.page.Gate;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a pipe serves its page. */
public final class PageFlags {
    @Option(names = "--page-port", paramLabel = "PORT", description = "Serve the live page here (default: no page).")
    private @Nullable Integer port;

    @Option(
            names = "--page-host",
            paramLabel = "HOST",
            description = "The page's address; any but loopback needs a token (default: 127.0.0.1).")
    private @Nullable String host;

    @Option(
            names = "--page-token-file",
            paramLabel = "FILE",
            description = "Holds the token that the page asks its visitors for.")
    private @Nullable Path tokenFile;

    /** Nothing without a port. */
    public Optional<Gate> gate() {
        if (port == null && (host != null || tokenFile != null)) {
            throw new IllegalArgumentException("the page needs --page-port");
        }
        return Optional.ofNullable(port)
                .map(given -> new Gate(Objects.requireNonNullElse(host, "127.0.0.1"), given, tokenFile));
    }
}
