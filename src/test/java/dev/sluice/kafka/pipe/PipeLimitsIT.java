package dev.sluice.kafka.pipe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.subjects.NamesClient;
import dev.sluice.testing.Messages;
import dev.sluice.testing.PipeRig;
import dev.sluice.testing.TestKafka;
import dev.sluice.wire.BatchMode;
import dev.sluice.wire.NameEdit;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Orders, clocks, keys and sizes that a pipe must take. */
class PipeLimitsIT {
    @TempDir
    Path folder;

    @Test
    void aWindowKeepsTheNewestOfABacklogWithinTheWorkersLimits() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            rig.startWorker("max.points", "500");
            long start = System.currentTimeMillis() - 100_000;
            IntStream.range(0, 3000).forEach(row -> rig.post(null, start + row, "t" + row, rig.ticket(row % 3)));
            rig.flush();
            rig.plan = rig.plan.with(new Plan.Window(400, 0, null, false));
            rig.start();
            rig.output().awaitMembers(ids(2600, 3000));
            rig.awaitMetric("sluice_pipe_fill_ratio", "0.8");

            // A new window needs no record, and a larger turnover than the worker takes at once goes in parts.
            rig.plan = rig.plan.with(new Plan.Window(300, 0, null, false));
            rig.start();
            rig.output().awaitMembers(ids(2700, 3000));
            rig.stop();
            IntStream.range(3000, 4000).forEach(row -> rig.post(null, start + row, "t" + row, rig.ticket(row % 3)));
            rig.flush();
            rig.start();
            rig.output().awaitMembers(ids(3700, 4000));
        }
    }

    @Test
    void wrongClocksCostNeitherRecordsNorBatches() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            long now = System.currentTimeMillis();
            rig.plan = rig.plan.with(new Plan.Window(0, Duration.ofHours(1).toMillis(), null, false));
            rig.post(0, now - Duration.ofHours(2).toMillis(), "old", rig.ticket(0));
            IntStream.range(0, 600)
                    .forEach(row -> rig.post(
                            null,
                            row == 300 ? now + 7_200_000 : now - row % 2 * 90_000L,
                            "t" + row,
                            rig.ticket(row % 3)));
            rig.flush();
            rig.start();
            rig.output().awaitMembers(ids(0, 600));
            rig.post(0, now + 7_200_000, "t600", rig.ticket(0));
            rig.send("t601", rig.ticket(1));
            rig.output().awaitMembers(ids(0, 602));
            rig.withClient(
                    client -> assertThat(client.streams().get(0).version()).isLessThan(12));
        }
    }

    @Test
    void aDeletionFindsItsKeysLastIdAndNoOther() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            rig.useIdColumn();
            IntStream.range(0, 90)
                    .forEach(row ->
                            rig.post(null, null, "t" + row / 10, rig.ticket(row % 3, "\"id\":\"t" + row + "\"")));
            rig.send("k".repeat(800_000), rig.ticket(0, "\"id\":\"t90\""));
            rig.send("a", rig.ticket(0, "\"id\":\"x\\ud83d\""));
            rig.send("b", rig.ticket(0, "\"id\":\"x\\ud83e\""));
            rig.start();
            Set<String> ids = ids(0, 91);
            rig.output().awaitMembers(ids);
            assertThat(rig.causes(2)).allMatch(cause -> cause.contains("surrogate"));

            rig.start();
            rig.send("t3", null);
            rig.send("t3", null);
            rig.send("k".repeat(800_000), null);
            ids.removeAll(List.of("t39", "t90"));
            rig.output().awaitMembers(ids);
            rig.start();
            rig.send("t3", null);
            rig.send("t3", rig.ticket(0, "\"id\":\"new\""));
            ids.add("new");
            rig.output().awaitMembers(ids);
        }
    }

    @Test
    void lettersAndChunksAreCutToWhatTheirTopicsTake() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            TestKafka.configure(rig.settings, rig.settings.topics().deadLetters(), "max.message.bytes", 60_000);
            TestKafka.configure(rig.settings, rig.settings.topics().chunks(), "max.message.bytes", 60_000);
            Set<String> ids = rig.sendTickets("t", 600);
            rig.send("large", "{" + "x".repeat(400_000));
            IntStream.range(0, 20).forEach(row -> rig.post(null, null, "small", "{" + "x".repeat(10_000)));
            rig.flush();
            rig.start();
            rig.output().awaitMembers(ids);
            assertThat(rig.causes(21)).hasSize(21);
        }
    }

    @Test
    void aFirstTrialRecordIsNoticedAndAResetStartsOver() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            rig.send("hello", "{\"hello\":1}");
            rig.start();
            rig.send("trial", "{\"body\":\"trial\",\"embedding\":[1,2,3]}");
            rig.output().awaitMembers(Set.of("trial"));
            Set<String> ids = rig.sendTickets("t", 90);
            rig.awaitMetric("sluice_pipe_refusing", "1");

            rig.stop();
            assertThat(Reset.run(rig.plan, rig.settings, client -> {})).contains("is deleted");
            assertThat(rig.output().table(rig.plan.members())).isEmpty();
            assertThat(rig.output().table(rig.plan.descriptions())).isEmpty();
            rig.withClient(client -> assertThat(client.streams()).isEmpty());
            rig.start();
            rig.output().awaitMembers(ids);
        }
    }

    @Test
    void tablesBelongToOnePipe() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            Set<String> ids = rig.sendTickets("t", 90);
            rig.start();
            rig.output().awaitMembers(ids);
            Plan other = new Plan(rig.topic, "other", rig.topic, rig.plan.fields(), Plan.Window.NONE, Plan.Goal.FIND);
            try (Pipe second = Pipe.start(other, rig.settings);
                    Pipe conflicting = Pipe.start(Plan.of(rig.topic, List.of(), null), rig.settings)) {
                assertThatThrownBy(second::awaitStop)
                        .hasMessageContainingAll("written by the pipe of the stream", "--reset");
                assertThatThrownBy(conflicting::awaitStop)
                        .as("before it would take over")
                        .hasMessageContaining("for other columns");
            }
            rig.withClient(client -> assertThatThrownBy(
                            () -> client.send(Messages.moons(rig.topic, "b", 50).build()))
                    .hasMessageContaining("a pipe keeps"));

            // What was deleted by hand leaves no stale row, and no id with another meaning.
            rig.stop();
            rig.delete(rig.plan.state(rig.settings.topics()));
            assertThatThrownBy(() -> Reset.run(rig.plan, rig.settings, client -> {}))
                    .hasMessageContainingAll("nothing was reset", "sluice delete");
            rig.deleteStream();
            rig.expire(rig.topic);
            ids = rig.sendTickets("u", 60);
            rig.plan = other;
            rig.start();
            rig.output().awaitMembers(ids);
            assertThat(rig.output().table(rig.plan.descriptions())).containsOnlyKeys("3", "4", "5");
        }
    }

    @Test
    void deletionsThatExpiredUnreadAreMadeUpFor() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            Set<String> ids = rig.sendTickets("t", 90);
            rig.start();
            rig.output().awaitMembers(ids);
            rig.stop();
            // What compaction leaves once the deletions of those keys have gone too.
            rig.expire(rig.topic);
            ids = rig.sendTickets("t", 60);
            TestKafka.configure(rig.settings, rig.topic, "cleanup.policy", "compact");
            TestKafka.configure(rig.settings, rig.topic, "delete.retention.ms", 1);
            rig.start();
            rig.output().awaitMembers(ids);
        }
    }

    @Test
    void theIdsOfARemadeSourceAreNotThoseOfTheOldAlsoAfterAMissedUpdate() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            Set<String> ids = rig.sendTickets("t", 90);
            rig.start();
            rig.output().awaitMembers(ids);
            rig.withClient(client -> new NamesClient(client, rig.topic).edit(List.of(new NameEdit("Old", null, "t0"))));
            stopBeforeAnUpdate(rig);
            rig.expire(rig.settings.topics().updates());
            rig.delete(rig.topic);
            rig.create(rig.topic, 3, Map.of());
            IntStream.range(0, 90).forEach(row -> rig.post(null, null, "t" + row, rig.ticket((row + 1) % 3 + 1)));
            rig.flush();
            rig.start();
            rig.output()
                    .awaitMembers(
                            ids,
                            members -> assertThat(members.values())
                                    .allMatch(row -> row.get("cluster").asInt() > 2
                                            && row.get("name").isNull()));
        }
    }

    @Test
    void anUnreadUpdateOfADeletedStreamCostsNoRecordItsTime() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            Set<String> ids = new HashSet<>(rig.sendTickets("t", 90));
            rig.start();
            rig.output().awaitMembers(ids);
            stopBeforeAnUpdate(rig);
            rig.deleteStream();
            rig.post(null, 1000L, "old", rig.ticket(0));
            rig.flush();
            ids.add("old");
            rig.start();
            rig.output()
                    .awaitMembers(
                            ids,
                            members -> assertThat(members.get("old").get("time").asLong())
                                    .isEqualTo(1000));
        }
    }

    private static void stopBeforeAnUpdate(PipeRig rig) {
        rig.stop();
        String updates = rig.settings.topics().updates();
        int heard = rig.output().records(updates).size();
        rig.withClient(client ->
                client.send(SluiceClient.batch(rig.topic, BatchMode.UPSERT).build()));
        await().until(() -> rig.output().records(updates).size() > heard);
    }

    @Test
    void wordsFollowTextsThatChangeInPlace() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            Set<String> ids = rig.sendTickets("t", 90);
            rig.start();
            rig.output().awaitMembers(ids);
            IntStream.range(0, 30)
                    .forEach(row ->
                            rig.post(null, null, "t" + 3 * row, rig.ticket(0).replaceAll("parcel", "giraffe")));
            rig.flush();
            rig.output()
                    .awaitMembers(
                            ids,
                            members -> assertThat(rig.output()
                                            .table(rig.plan.descriptions())
                                            .toString())
                                    .contains("giraffe")
                                    .doesNotContain("parcel"));
        }
    }

    @Test
    void anotherGoalTellsSplitsAndMerges() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            Set<String> ids = rig.sendTickets("t", 300);
            for (Integer clusters : Arrays.asList(null, 5, null)) {
                rig.plan = rig.plan.with(new Plan.Goal(clusters, null, 1, false));
                rig.start();
                rig.output()
                        .awaitMembers(
                                ids,
                                members -> assertThat(members.values().stream()
                                                .map(row -> row.get("cluster"))
                                                .distinct())
                                        .hasSize(clusters == null ? 3 : 5));
            }
            assertThat(rig.output().values(rig.plan.events()).stream()
                            .map(event -> event.get("kind").asText()))
                    .containsExactly("BORN", "BORN", "BORN", "SPLIT", "SPLIT", "MERGED", "MERGED");
        }
    }

    @Test
    void keptRowsOutlastTheWindowButNotADeletion() throws Exception {
        try (PipeRig rig = new PipeRig(folder)) {
            rig.plan = rig.plan.with(new Plan.Window(120, 0, null, true));
            Set<String> ids = rig.sendTickets("t", 600);
            rig.start();
            await().atMost(Duration.ofMinutes(2))
                    .ignoreExceptions()
                    .until(() -> rig.output().table(rig.plan.members()).keySet().equals(ids));
            rig.awaitMetric("sluice_pipe_points", "120");
            rig.delete(rig.plan.members());
            rig.start();
            for (String id : List.of("t0", "t599")) {
                rig.send(id, null);
                ids.remove(id);
            }
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> rig.output().table(rig.plan.members()).keySet().equals(ids));
        }
    }

    private static Set<String> ids(int from, int to) {
        return IntStream.range(from, to).mapToObj(row -> "t" + row).collect(Collectors.toCollection(HashSet::new));
    }
}
