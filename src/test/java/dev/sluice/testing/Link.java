package dev.sluice.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A network link to one port on this machine. While it is cut nothing passes, and neither end is told. */
public final class Link implements AutoCloseable {
    public volatile boolean cut;

    private final ServerSocket entrance;
    private final ExecutorService threads = Executors.newCachedThreadPool();

    public Link(int target) throws IOException {
        entrance = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        threads.execute(() -> {
            while (!entrance.isClosed()) {
                try {
                    Socket near = entrance.accept();
                    threads.execute(() -> connect(near, target));
                } catch (IOException e) {
                    return;
                }
            }
        });
    }

    public int port() {
        return entrance.getLocalPort();
    }

    @Override
    public void close() throws IOException {
        entrance.close();
        threads.shutdownNow();
    }

    @SuppressWarnings("EmptyCatch")
    private void connect(Socket near, int target) {
        try (near;
                Socket far = new Socket(InetAddress.getLoopbackAddress(), target)) {
            near.setTcpNoDelay(true);
            far.setTcpNoDelay(true);
            threads.execute(() -> pump(far, near));
            pump(near, far);
        } catch (IOException e) {
            // The broker is down, which the closed socket tells the other end.
        }
    }

    @SuppressWarnings("EmptyCatch")
    private void pump(Socket from, Socket to) {
        byte[] buffer = new byte[1 << 16];
        try (to) {
            for (int length = 0; length >= 0; length = from.getInputStream().read(buffer)) {
                while (cut) {
                    Thread.sleep(50);
                }
                to.getOutputStream().write(buffer, 0, length);
            }
        } catch (IOException | InterruptedException e) {
            // One end has gone, and closing passes that on.
        }
    }
}
