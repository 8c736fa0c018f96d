package dev.sluice.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where the page listens, and whom it answers. The token goes in a header and never in a cookie, so no other site can borrow it. */
public final class Gate {
    private static final int SHORTEST_TOKEN = 8;
    private static final Pattern LOOPBACK_NAME =
            Pattern.compile("(?i)(localhost\\.?|127(\\.\\d{1,3}){3}|\\[::1])(:\\d{1,5})?");

    final InetSocketAddress address;

    private final @Nullable Path tokenFile;

    /** Throws {@link IllegalArgumentException} for a page that would be open to others. */
    public Gate(String host, int port, @Nullable Path tokenFile) {
        this.tokenFile = tokenFile;
        if (port < 0 || port > 65_535) {
            throw new IllegalArgumentException("--page-port must be from 0 to 65535");
        }
        address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw new IllegalArgumentException("--page-host '" + host + "' is no address of this machine");
        }
        if (tokenFile == null && !isLoopback()) {
            throw new IllegalArgumentException(
                    "the page shows the records' texts, so on " + host + " it needs --page-token-file");
        }
        if (tokenFile != null && token(tokenFile).isEmpty()) {
            throw new IllegalArgumentException("--page-token-file must name a file that holds at least "
                    + SHORTEST_TOKEN + " visible ASCII characters, and no others");
        }
    }

    /** On loopback, another name is another site's, which has pointed it here. */
    boolean knowsHost(Headers request) {
        return !isLoopback()
                || LOOPBACK_NAME
                        .matcher(Objects.requireNonNullElse(request.getFirst("Host"), ""))
                        .matches();
    }

    /** The file is read each time, so that the token can be changed. */
    boolean admits(Headers request) {
        byte[] given = Objects.requireNonNullElse(request.getFirst("Authorization"), "")
                .getBytes(UTF_8);
        return tokenFile == null
                || token(tokenFile)
                        .filter(token -> MessageDigest.isEqual(given, ("Bearer " + token).getBytes(UTF_8)))
                        .isPresent();
    }

    /** A browser sends JSON to another site only after asking it, which this one never allows. It also says where a request is from. */
    boolean isFromThePage(Headers request) {
        String origin = request.getFirst("Origin");
        boolean sameOrigin = origin == null
                || !isLoopback()
                || origin.replaceFirst("^https?://", "").equalsIgnoreCase(String.valueOf(request.getFirst("Host")));
        return sameOrigin
                && String.valueOf(request.getFirst("Content-Type")).matches("(?i)application/json\\s*(;.*)?")
                && Objects.requireNonNullElse(request.getFirst("Sec-Fetch-Site"), "same-origin")
                        .equals("same-origin");
    }

    private boolean isLoopback() {
        return address.getAddress().isLoopbackAddress();
    }

    private static Optional<String> token(Path file) {
        try {
            return Optional.of(Files.readString(file).strip())
                    .filter(token -> token.matches("[!-~]{" + SHORTEST_TOKEN + ",}"));
        } catch (IOException e) {
            return Optional.empty();
        }
    }
}
