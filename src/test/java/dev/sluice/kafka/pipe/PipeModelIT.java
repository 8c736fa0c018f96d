package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.sluice.kafka.subjects.NamesClient;
import dev.sluice.testing.PipeOutput;
import dev.sluice.testing.PipeRig;
import dev.sluice.wire.NameEdit;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.NewPartitions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Draws sequences of all that can happen around a pipe, with stops between them, and holds its topics to a plain model. -Dseeds=N and
 * -Dsteps=N make it longer, and -Dseed=N begins elsewhere.
 */
class PipeModelIT {
    private static final int IDS = 240;
    private static final int KEYS = 60;

    /** The records that the source still has, and the model: each point's time, and what else a consumer can rely on. */
    private final List<Entry> log = new ArrayList<>();

    private final Map<String, Long> points = new HashMap<>();
    private final Map<String, String> lastIdOfKey = new HashMap<>();
    private final Map<String, String> corrected = new HashMap<>();
    private final Map<Integer, String> namedSubjects = new HashMap<>();
    private final Set<String> letters = new HashSet<>();
    private final List<String> history = new ArrayList<>();
    private long clock;
    private long now = System.currentTimeMillis() - Duration.ofDays(1).toMillis();
    private int partitions = 3;
    private Random random;
    private PipeRig rig;

    /** Without an id it deletes. */
    private record Entry(String key, String id, long time) {}

    private enum Happening {
        STOP,
        DELETE_STREAM,
        CANCEL,
        REMAKE_SOURCE,
        EXPIRE_SOURCE,
        EXPIRE_REPLIES,
        DELETE_TABLE,
        ADD_PARTITION,
        CHANGE_WINDOW,
        CHANGE_GOAL,
        NAME,
        RESTART_WORKER,
        TAKE_OVER
    }

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 2)).map(at -> Long.getLong("seed", 1) + at);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theTopicsFollowTheModel(long seed, @TempDir Path folder) throws Exception {
        random = new Random(new SplittableRandom(seed).nextLong());
        try (PipeRig opened = new PipeRig(folder)) {
            rig = opened;
            if (seed % 2 == 0) {
                rig.useIdColumn();
            }
            rig.plan = rig.plan.with(new Plan.Window(0, 0, "at", false));
            flow(200);
            rig.start();
            settle();
            List<Happening> bag = new ArrayList<>();
            for (int step = 0; step < Integer.getInteger("steps", Happening.values().length); step++) {
                if (bag.isEmpty()) {
                    bag.addAll(List.of(Happening.values()));
                    Collections.shuffle(bag, random);
                }
                happen(bag.remove(0));
                flow(random.nextInt(60));
                if (random.nextBoolean()) {
                    rig.start();
                }
                Thread.sleep(random.nextInt(400));
                if (random.nextInt(3) == 0) {
                    settle();
                }
            }
            settle();
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError("seed " + seed + ", after " + history, e);
        }
    }

    private void happen(Happening what) throws Exception {
        history.add(what + (rig.pipe == null ? " while down" : ""));
        switch (what) {
            case STOP -> rig.stop();
            case DELETE_STREAM -> {
                settleAndMaybeStop();
                rig.withClient(client -> new NamesClient(client, rig.topic).removeAll());
                flow(20);
                rig.deleteStream();
                corrected.clear();
                namedSubjects.clear();
                replay();
            }
            case CANCEL -> {
                settleAndMaybeStop();
                rig.withClient(
                        client -> client.streams().get(0).standing().forEach(id -> client.cancel(rig.topic, id)));
                expireRepliesIfDown();
            }
            case REMAKE_SOURCE -> {
                settleAndMaybeStop();
                rig.delete(rig.topic);
                rig.create(rig.topic, partitions, Map.of());
                log.clear();
                corrected.clear();
                replay();
                flow(150);
            }
            case EXPIRE_SOURCE -> {
                settle();
                rig.stop();
                rig.send("lost", rig.ticket(0, "\"id\":\"lost\",\"at\":" + now));
                rig.expire(rig.topic);
                log.clear();
                rig.start();
                rig.awaitMetric("sluice_pipe_missed_records_total", "1");
                flow(150);
            }
            case EXPIRE_REPLIES -> {
                flow(30);
                Thread.sleep(random.nextInt(200));
                rig.stop();
                Thread.sleep(300);
                expireRepliesIfDown();
            }
            case DELETE_TABLE -> {
                settleAndMaybeStop();
                String table = random.nextBoolean() ? rig.plan.members() : rig.plan.descriptions();
                rig.delete(table);
                if (rig.pipe == null) {
                    // As a consumer that starts first makes it.
                    rig.create(table, 1, Map.of());
                }
            }
            case ADD_PARTITION -> {
                settleAndMaybeStop();
                rig.admin
                        .createPartitions(Map.of(rig.topic, NewPartitions.increaseTo(++partitions)))
                        .all()
                        .get();
                await().ignoreExceptions().until(() -> rig.ends(rig.topic).size() == partitions);
            }
            case CHANGE_WINDOW -> {
                settle();
                rig.plan = rig.plan.with(new Plan.Window(0, 1000L * (150 + random.nextInt(150)), "at", false));
                rig.start();
                trim();
                settle();
            }
            case CHANGE_GOAL -> {
                rig.plan = rig.plan.with(
                        rig.plan.goal().clusters() == null ? new Plan.Goal(4, null, 1, false) : Plan.Goal.FIND);
                rig.start();
            }
            case NAME -> name();
            case RESTART_WORKER -> rig.startWorker();
            case TAKE_OVER -> {
                Pipe second = Pipe.start(rig.plan, rig.settings);
                flow(20);
                rig.stop();
                rig.pipe = second;
            }
        }
    }

    private void name() {
        settle();
        List<String> ids = points.keySet().stream().sorted().toList();
        String id = ids.get(random.nextInt(ids.size()));
        int subject = (subjectOf(id) + 1) % 3;
        rig.withClient(client -> {
            NamesClient names = new NamesClient(client, rig.topic);
            List<String> theirs =
                    ids.stream().filter(other -> subjectOf(other) == subject).toList();
            names.edit(client.lookup(rig.topic, null, theirs).stream()
                    .distinct()
                    .filter(cluster -> cluster >= 0)
                    .map(cluster -> new NameEdit("subject " + subject, cluster, null))
                    .toList());
            names.edit(List.of(new NameEdit("=\"odd\", é", null, id)));
        });
        namedSubjects.put(subject, "subject " + subject);
        corrected.put(id, "=\"odd\", é");
    }

    private void expireRepliesIfDown() throws Exception {
        if (rig.pipe == null) {
            rig.expire(rig.settings.topics().updates());
            rig.expire(rig.settings.topics().receipts());
        }
    }

    /** Two producers write, whose clocks are 90 s apart. */
    private void flow(int records) {
        boolean byColumn = rig.plan.fields().idColumn() != null;
        for (int record = 0; record < records; record++) {
            int number = random.nextInt(IDS);
            String id = "p" + number;
            String key = byColumn ? "k" + number % KEYS : id;
            now += 1000;
            Entry entry = new Entry(key, random.nextInt(8) == 0 ? null : id, now - (random.nextBoolean() ? 90_000 : 0));
            String value = entry.id == null
                    ? null
                    : rig.ticket(subjectOf(id), "\"id\":\"%s\",\"at\":%d".formatted(id, entry.time));
            if (random.nextInt(40) == 0) {
                value = "{broken " + now;
                letters.add(value);
            } else {
                log.add(entry);
                apply(entry);
            }
            // Each its own millisecond, so that the order of a key's records outlasts a new partition.
            rig.post(Math.floorMod(key.hashCode(), partitions), now, key, value);
        }
        rig.flush();
    }

    private void apply(Entry entry) {
        if (entry.id == null) {
            points.remove(lastIdOfKey.remove(entry.key));
        } else {
            lastIdOfKey.put(entry.key, entry.id);
            points.put(entry.id, entry.time);
            clock = Math.max(clock, entry.time);
        }
        trim();
    }

    /** A correction is owed only to a point that was never near to leaving. */
    private void trim() {
        long window = rig.plan.window().millis();
        corrected
                .keySet()
                .removeIf(id -> !points.containsKey(id) || (window > 0 && points.get(id) < clock - window + 100_000));
        points.values().removeIf(time -> window > 0 && time < clock - window);
    }

    private void replay() {
        points.clear();
        lastIdOfKey.clear();
        clock = 0;
        log.forEach(this::apply);
    }

    private void settleAndMaybeStop() {
        settle();
        if (random.nextBoolean()) {
            history.add("down");
            rig.stop();
        }
    }

    private void settle() {
        if (rig.pipe == null) {
            rig.start();
        }
        PipeOutput output = rig.output();
        output.awaitMembers(points.keySet(), members -> {
            assertThat(members)
                    .allSatisfy(
                            (id, row) -> assertThat(row.get("time").asLong()).isEqualTo(points.get(id)));
            corrected.forEach((id, name) ->
                    assertThat(members.get(id).get("name").asText()).isEqualTo(name));
            namedSubjects.forEach((subject, name) -> assertThat(members.entrySet().stream()
                            .filter(row -> subjectOf(row.getKey()) != subject
                                    && row.getValue().get("name").asText().equals(name)))
                    .isEmpty());
            namedSubjects.forEach((subject, name) -> assertThat(members.values())
                    .anyMatch(row -> row.get("name").asText().equals(name)));
            assertThat(output.records(rig.settings.topics().deadLetters()).stream()
                            .map(letter -> new String(letter.value(), UTF_8))
                            .filter(value -> !value.isEmpty()))
                    .containsExactlyInAnyOrderElementsOf(letters);
        });
        rig.awaitMetric("sluice_pipe_lag", "0");
    }

    private static int subjectOf(String id) {
        return Integer.parseInt(id.substring(1)) % 3;
    }
}
