package dev.sluice.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;

/** The library with nothing but EJML beside it, in a JVM that can make no copies of its loops. */
class BareJvmTest {
    @Test
    void itClustersWithoutKafkaAvroOrHiddenClasses() throws Exception {
        List<URL> path = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (entry.endsWith("classes") || entry.matches(".*(ejml|sluice-)[^/]*")) {
                path.add(Path.of(entry).toUri().toURL());
            }
        }
        try (URLClassLoader loader =
                new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()) {
                    @Override
                    public InputStream getResourceAsStream(String name) {
                        return null;
                    }
                }) {
            Callable<?> job = (Callable<?>)
                    loader.loadClass(Job.class.getName()).getConstructor().newInstance();
            assertThat(job.call()).isEqualTo("OPTIMAL [3, 2]");
        }
    }

    public static final class Job implements Callable<String> {
        @Override
        public String call() {
            Clustering result = Clusterer.of(
                            new double[][] {{0, 0}, {0, 1}, {1, 0}, {9, 9}, {9, 8}}, Options.defaults())
                    .solve(Goal.clusters(2))
                    .next();
            return result.status() + " " + Arrays.toString(result.sizes());
        }
    }
}
