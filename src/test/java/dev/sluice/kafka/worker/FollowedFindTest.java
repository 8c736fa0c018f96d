package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.chunk;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.client.SluiceClient;
import dev.sluice.testing.Samples;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.EventKind;
import dev.sluice.wire.Findings;
import dev.sluice.wire.RequestAction;
import dev.sluice.wire.SolveStatus;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FollowedFindTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"0", "1"})
    void idsAndLambdaLastWhileAGroupAppearsTwoMergeAndOneSplits(String cacheMegabytes) {
        try (Rig rig = new Rig(folder, "cache.mb", cacheMegabytes)) {
            rig.send(SluiceClient.request("s").setFind(true).setAction(RequestAction.FOLLOW));
            ClusterUpdate first = put(rig, 0, Samples.join(at(1, 300, 0), at(2, 200, 10)));
            assertThat(first.getEvents())
                    .containsExactly(event(EventKind.BORN, 0, null), event(EventKind.BORN, 1, null));

            ClusterUpdate grown = put(rig, 500, at(3, 5, 0));
            assertThat(grown.getLambda()).isEqualTo(first.getLambda());
            assertThat(grown.getEvents()).isEmpty();
            assertThat(grown.getPointClusters()).hasSize(5).containsOnly(0L);

            assertThat(put(rig, 600, at(4, 150, 25)).getEvents()).containsExactly(event(EventKind.BORN, 2, null));
            assertThat(put(rig, 300, at(5, 200, 0)).getEvents()).containsExactly(event(EventKind.MERGED, 1, 0L));
            assertThat(put(rig, 600, at(6, 60, 40)).getEvents()).containsExactly(event(EventKind.SPLIT, 3, 2L));
            assertThat(rig.records("assignments"))
                    .allMatch(record -> record.headers().lastHeader(Findings.HEADER) != null);
        }
    }

    private static ClusterUpdate put(Rig rig, int firstId, double[][] points) {
        rig.send(chunk("s", UUID.randomUUID().toString(), BatchMode.UPSERT, firstId, points));
        List<ClusterUpdate> updates = rig.updates();
        assertThat(updates.get(updates.size() - 1).getStatus()).isEqualTo(SolveStatus.OPTIMAL);
        return updates.get(updates.size() - 1);
    }

    private static double[][] at(long seed, int count, double x) {
        return Samples.blob(seed, count, x, 0);
    }

    private static ClusterEvent event(EventKind kind, long cluster, Long other) {
        return new ClusterEvent(kind, cluster, other);
    }
}
