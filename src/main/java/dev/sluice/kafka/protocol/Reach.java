package dev.sluice.kafka.protocol;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.regex.Pattern;

/** Tells a broker that is not there from one that is slow. Kafka's clients report both as a timeout. */
public final class Reach {
    private static final int CONNECT_MS = 2000;
    private static final Pattern ADDRESS = Pattern.compile("(?:[\\w.%-]+://)?\\[?([\\w.%:-]+)]?:(\\d{1,5})");

    private Reach() {}

    /** Whether any of these bootstrap servers accepts a connection. The kernel does so however busy the broker is. */
    public static boolean isListening(String servers) {
        return ADDRESS.matcher(servers)
                .results()
                .anyMatch(found -> accepts(found.group(1), Integer.parseInt(found.group(2))));
    }

    private static boolean accepts(String host, int port) {
        try {
            return Arrays.stream(InetAddress.getAllByName(host)).anyMatch(address -> accepts(address, port));
        } catch (UnknownHostException e) {
            return false;
        }
    }

    private static boolean accepts(InetAddress address, int port) {
        try (Socket socket = new Socket()) {
            socket.connect(new InetSocketAddress(address, port), CONNECT_MS);
            return true;
        } catch (IOException e) {
            return false;
        }
    }
}
