package example;

import dev.sluice.client.SluiceClient;
import dev.sluice.cluster.Clusterer;
import dev.sluice.cluster.Clustering;
import dev.sluice.cluster.Goal;
import dev.sluice.cluster.Options;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.ClusterAssignments;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.NullMarked;

/** Clusters six points with the library, and then with a worker. The argument is the brokers' address. */
@NullMarked
public final class Example {
    private Example() {}

    public static void main(String[] args) {
        double[][] points = {{0, 0}, {0, 1}, {1, 0}, {1, 1}, {9, 9}, {9, 8}};

        Clustering local =
                Clusterer.of(points, Options.defaults()).solve(Goal.clusters(2)).next();
        System.out.println("library: " + local.status() + " " + Arrays.toString(local.labels()));

        try (SluiceClient client =
                SluiceClient.at(args.length > 0 ? args[0] : "localhost:9092").connect()) {
            client.send(SluiceClient.batch("java", BatchMode.REPLACE)
                    .setPoints(SluiceClient.points(List.of("a", "b", "c", "d", "e", "f"), points))
                    .build());
            ClusterAssignments remote = client.solve(
                            SluiceClient.request("java").setClusters(2).build())
                    .get(0)
                    .assignments();
            System.out.println("worker: " + remote.getStatus() + " " + remote.getPointClusters());
        }
    }
}
