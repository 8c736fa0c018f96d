package dev.sluice.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.sluice.cli.demo.LocalStack;
import dev.sluice.core.graph.Matrix;
import dev.sluice.kafka.pipe.Plan;
import dev.sluice.wire.NameEdit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How often a later record gets the right name, and how soon a spike is told, through a real pipe. */
record SubjectsBench(Bench bench) {
    private static final int FIRST = 3000;
    private static final int CORRECTED = 300;
    private static final int STEADY = 10_000;
    private static final int RISING_CLASSES = 8;
    private static final int EXTRA = 50;
    /** One record in so many is an extra one. */
    private static final int SHARE = 10;

    private static final int BETWEEN = 700;

    void run() throws IOException, InterruptedException {
        Bench wide = bench.beside("wide");
        try (LocalStack stack = LocalStack.throwaway()) {
            stack.startWorker();
            for (String set : List.of("banking", "hwu")) {
                Optional<Matrix> table = wide.table(set + ".npy");
                Optional<int[]> classes = wide.labels(set + ".labels");
                if (table.isPresent() && classes.isPresent()) {
                    int[] rows = FollowedStream.shuffled(classes.get().length);
                    names(stack, set, table.get().floats(), classes.get(), rows);
                    if (set.equals("banking")) {
                        spikes(stack, table.get().floats(), classes.get(), rows);
                    }
                }
            }
        }
    }

    private void names(LocalStack stack, String set, float[][] points, int[] classes, int[] order) throws IOException {
        try (PipedSet piped = new PipedSet(stack, set, points, Arrays.copyOf(order, FIRST), Plan.Window.NONE)) {
            IntFunction<String> right = record -> "class " + classes[order[record]];
            IntFunction<JsonNode> row = record -> Objects.requireNonNull(piped.last.get(record));
            Map<Long, List<Integer>> clusters = IntStream.range(0, FIRST)
                    .boxed()
                    .collect(Collectors.groupingBy(
                            record -> row.apply(record).get("cluster").asLong()));
            clusters.remove(-1L);
            piped.edit(
                    clusters.entrySet().stream()
                            .map(cluster -> new NameEdit(
                                    commonest(cluster.getValue().stream().map(right::apply)), cluster.getKey(), null))
                            .toList(),
                    () -> clusters.values().stream()
                            .flatMap(List::stream)
                            .noneMatch(record -> row.apply(record).get("name").isNull()));
            List<Integer> wrong = IntStream.range(0, FIRST)
                    .filter(record -> !row.apply(record).get("name").asText().equals(right.apply(record)))
                    .limit(CORRECTED)
                    .boxed()
                    .toList();
            piped.edit(
                    wrong.stream()
                            .map(record -> new NameEdit(right.apply(record), null, String.valueOf(record)))
                            .toList(),
                    () -> wrong.stream()
                            .allMatch(record ->
                                    row.apply(record).get("name").asText().equals(right.apply(record))));
            piped.feed(Arrays.copyOfRange(order, FIRST, order.length));
            long named = piped.first.entrySet().stream()
                    .filter(record -> record.getKey() >= FIRST
                            && record.getValue().get("name").asText().equals(right.apply(record.getKey())))
                    .count();
            bench.console()
                    .print(
                            "%s, %d clusters of %,d named and %d corrected: %.3f of the later records have the right name in their first row",
                            set, clusters.size(), FIRST, wrong.size(), (double) named / (order.length - FIRST));
        }
    }

    /** The steady records go round the set, which is over three windows long. The extra ones are kept out of it. */
    private void spikes(LocalStack stack, float[][] points, int[] classes, int[] order) throws IOException {
        List<int[]> extras = Arrays.stream(order)
                .map(row -> classes[row])
                .distinct()
                .limit(RISING_CLASSES)
                .mapToObj(rising -> Arrays.stream(order)
                        .filter(row -> classes[row] == rising)
                        .limit(EXTRA)
                        .toArray())
                .toList();
        Set<Integer> kept =
                extras.stream().flatMap(rows -> Arrays.stream(rows).boxed()).collect(Collectors.toSet());
        // Anew, or those classes would be missing at first, and then rise.
        int[] usual = FollowedStream.shuffled(Arrays.stream(order).filter(row -> !kept.contains(row)), 2);
        PrimitiveIterator.OfInt steady = IntStream.iterate(0, at -> at + 1)
                .map(at -> usual[at % usual.length])
                .iterator();
        IntFunction<int[]> next =
                count -> IntStream.generate(steady::nextInt).limit(count).toArray();
        try (PipedSet piped =
                new PipedSet(stack, "spikes", points, next.apply(FIRST), new Plan.Window(FIRST, 0, null, false))) {
            piped.feed(next.apply(STEADY));
            bench.console()
                    .print(
                            "%,d steady records of banking through a window of %,d: %d spikes",
                            STEADY, FIRST, piped.spikes.size());
            List<String> told = new ArrayList<>();
            for (int[] extra : extras) {
                int known = piped.spikes.size();
                int began = piped.rows.size();
                piped.feed(IntStream.range(0, SHARE * extra.length)
                        .map(at -> at % SHARE == 0 ? extra[at / SHARE] : steady.nextInt())
                        .toArray());
                piped.feed(next.apply(BETWEEN));
                told.add(piped.spikes.stream()
                        .skip(known)
                        .map(spike -> String.valueOf(1 + (spike.get("time").asLong() - piped.began - began) / SHARE))
                        .reduce((one, other) -> one + " and " + other)
                        .orElse("never"));
            }
            bench.console()
                    .print(
                            "a class that rises to a tenth of the traffic is told by its extra record number: %s",
                            String.join(", ", told));
        }
    }

    private static String commonest(Stream<String> names) {
        return Collections.max(
                        names.collect(Collectors.groupingBy(name -> name, TreeMap::new, Collectors.counting()))
                                .entrySet(),
                        Map.Entry.comparingByValue())
                .getKey();
    }
}
