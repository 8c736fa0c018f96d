package dev.sluice.cli.page;

import dev.sluice.cli.report.SpreadsheetCsv;
import dev.sluice.kafka.pipe.Ledger;
import dev.sluice.kafka.pipe.PipeView;
import dev.sluice.kafka.subjects.NamesClient;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The page's answers, as what becomes their JSON. They are the page's own, and may change with it. */
final class Views {
    private static final int TICKETS = 200;
    private static final int FOUND = 100;
    private static final int NEWS = 80;
    /** The walk through the members takes at most this share of a core. */
    private static final int REST = 10;

    private static final long FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final PipeView pipe;
    private @Nullable Board board;
    private long staleAt;

    record Overview(
            String stream,
            PipeView.State state,
            long lag,
            List<String> concerns,
            boolean embeds,
            int points,
            long from,
            long to,
            long now,
            List<Summary> subjects,
            Map<Long, List<String>> themes,
            List<Item> news) {}

    /** The sample is its most typical text. */
    @SuppressWarnings("ArrayRecordComponent")
    record Summary(
            String key,
            @Nullable String name,
            List<Long> clusters,
            int points,
            List<String> words,
            @Nullable Long theme,
            String sample,
            int[] arrivals) {}

    /**
     * An event or a spike.
     *
     * @param key of the subject that it is about now, unless that is gone
     */
    record Item(
            long number,
            String kind,
            long cluster,
            @Nullable String key,
            @Nullable String name,
            List<String> words,
            @Nullable String otherKey,
            int points,
            double expected,
            long since,
            long time,
            boolean ongoing,
            String sample) {
        private boolean isWithinOneSubject() {
            return key != null && key.equals(otherKey);
        }
    }

    /** Own says whether the name is the ticket's, and not its cluster's. */
    record Line(
            String id,
            String key,
            long cluster,
            @Nullable String name,
            boolean own,
            @Nullable Double confidence,
            long time,
            String text) {
        static Line of(Board.Ticket ticket) {
            Ledger.Member row = ticket.row();
            return new Line(
                    ticket.id(),
                    Board.key(row.cluster(), row.name()),
                    row.cluster(),
                    row.name(),
                    row.ownName(),
                    row.confidence(),
                    ticket.time(),
                    ticket.text());
        }
    }

    record Lines(@Nullable String key, long total, List<Line> lines) {}

    record Placed(
            @Nullable String key,
            @Nullable Long cluster,
            @Nullable String name,
            @Nullable Double confidence) {}

    Views(PipeView pipe) {
        this.pipe = pipe;
    }

    synchronized Overview overview() {
        Board now = board();
        Map<Long, List<String>> themes = new HashMap<>();
        now.contents
                .clusters()
                .values()
                .forEach(about ->
                        Optional.ofNullable(about.theme()).ifPresent(theme -> themes.put(theme, about.themeWords())));
        Stream<Item> events =
                now.contents.news().stream().map(event -> item(now, event)).filter(item -> !item.isWithinOneSubject());
        Stream<Item> spikes = now.contents.spikes().stream().map(spike -> item(now, spike));
        List<Item> news = Stream.concat(events, spikes)
                .sorted(Comparator.comparingLong(Item::time)
                        .thenComparingLong(Item::number)
                        .reversed())
                .toList();
        return new Overview(
                pipe.plan().stream(),
                pipe.state(),
                pipe.lag(),
                pipe.concerns(),
                pipe.embeds(),
                now.subjects.values().stream()
                        .mapToInt(subject -> subject.tickets.size())
                        .sum(),
                now.from,
                now.to,
                System.currentTimeMillis(),
                now.subjects.values().stream()
                        .map(subject -> summary(now, subject))
                        .sorted(Comparator.comparingInt((Summary summary) -> -summary.points)
                                .thenComparing(Summary::key))
                        .toList(),
                themes,
                IntStream.range(0, news.size())
                        .filter(at -> at < NEWS
                                || news.get(at).ongoing
                                || news.get(at).kind.equals("BORN"))
                        .mapToObj(news::get)
                        .toList());
    }

    /** The order is typical, newest or unsure. */
    synchronized Lines subject(String key, String order) {
        Board now = board();
        Board.Subject subject = now.find(key).orElse(null);
        if (subject == null) {
            return new Lines(null, 0, List.of());
        }
        Set<String> examples = now.clusters(subject).stream()
                .map(now::about)
                .filter(Objects::nonNull)
                .flatMap(about -> about.examples().stream())
                .collect(Collectors.toSet());
        Comparator<Board.Ticket> unsure = Comparator.comparingDouble(
                ticket -> Objects.requireNonNullElse(ticket.row().confidence(), 0.5));
        Comparator<Board.Ticket> by = switch (order) {
            case "typical" ->
                Comparator.comparing((Board.Ticket ticket) -> !examples.contains(ticket.id()))
                        .thenComparing(unsure.reversed());
            case "unsure" ->
                Comparator.comparing((Board.Ticket ticket) -> ticket.row().ownName())
                        .thenComparing(unsure);
            case "newest" -> newest();
            default -> throw new IllegalArgumentException("the order is typical, newest or unsure");
        };
        Set<String> seen = new HashSet<>();
        return new Lines(
                subject.key,
                subject.tickets.size(),
                subject.tickets.stream()
                        .sorted(by.thenComparing(Board.Ticket::id))
                        .filter(ticket ->
                                !order.equals("typical") || ticket.text().isEmpty() || seen.add(ticket.text()))
                        .limit(TICKETS)
                        .map(Line::of)
                        .toList());
    }

    /** The newest tickets that have all the words, in their text or their id. */
    synchronized Lines search(String query) {
        List<String> words = List.of(query.strip().toLowerCase(Locale.ROOT).split("\\s+", -1));
        List<Board.Ticket> found = board().subjects.values().stream()
                .flatMap(subject -> subject.tickets.stream())
                .filter(ticket -> {
                    String text = (ticket.id() + " " + ticket.text()).toLowerCase(Locale.ROOT);
                    return words.stream().allMatch(text::contains);
                })
                .toList();
        return new Lines(
                null,
                found.size(),
                found.stream().sorted(newest()).limit(FOUND).map(Line::of).toList());
    }

    Placed place(String text) throws InterruptedException {
        NamesClient.Placed placed = pipe.place(text);
        Long cluster = placed.clusters().get(0);
        String name = placed.details().names().get(0);
        return new Placed(
                cluster == null || cluster < 0 ? null : Board.key(cluster, name),
                cluster,
                name,
                placed.details().confidence().get(0));
    }

    void writeTable(PrintWriter out) {
        Board now;
        synchronized (this) {
            now = board();
        }
        SpreadsheetCsv.write(
                out,
                List.of("id", "cluster", "name", "words", "theme", "confidence", "time", "text"),
                now.subjects.values().stream()
                        .flatMap(subject -> subject.tickets.stream())
                        .sorted(newest())
                        .map(ticket -> {
                            Optional<Ledger.About> about =
                                    Optional.ofNullable(now.about(ticket.row().cluster()));
                            return List.of(
                                    ticket.id(),
                                    String.valueOf(ticket.row().cluster()),
                                    Objects.toString(ticket.row().name(), ""),
                                    String.join(
                                            ", ", about.map(Ledger.About::words).orElse(List.of())),
                                    about.map(Ledger.About::theme)
                                            .map(String::valueOf)
                                            .orElse(""),
                                    Objects.toString(ticket.row().confidence(), ""),
                                    Instant.ofEpochMilli(ticket.time()).toString(),
                                    ticket.text());
                        }));
    }

    /** So that an edit shows as soon as the pipe has its rows. */
    synchronized void expire() {
        staleAt = System.nanoTime();
    }

    private Board board() {
        long began = System.nanoTime();
        if (board == null || began - staleAt >= 0) {
            board = new Board(pipe.contents());
            staleAt = began + Math.max(FRESH_NANOS, REST * (System.nanoTime() - began));
        }
        return board;
    }

    private static Comparator<Board.Ticket> newest() {
        return Comparator.comparingLong(Board.Ticket::time)
                .thenComparingLong(Board.Ticket::order)
                .reversed();
    }

    private static Summary summary(Board board, Board.Subject subject) {
        Optional<Ledger.About> main = board.main(subject);
        List<Long> clusters = board.clusters(subject);
        Optional<Ledger.About> own = main.filter(about -> !clusters.isEmpty());
        return new Summary(
                subject.key,
                subject.name,
                clusters,
                subject.tickets.size(),
                own.map(Ledger.About::words).orElse(List.of()),
                main.map(Ledger.About::theme).orElse(null),
                own.map(about -> sample(board, about.examples()))
                        .orElseGet(() -> subject.tickets.isEmpty()
                                ? ""
                                : subject.tickets.get(0).text()),
                subject.arrivals);
    }

    private static Item item(Board board, Ledger.News event) {
        Ledger.About about = event.about();
        return new Item(
                event.number(),
                event.kind(),
                event.cluster(),
                event.kind().equals("MERGED") ? null : keyOf(board, event.cluster()),
                about.name(),
                about.words(),
                event.other() == null ? null : keyOf(board, event.other()),
                about.points(),
                0,
                event.time(),
                event.time(),
                false,
                sample(board, about.examples()));
    }

    /** A spike is where its latest records are now. */
    private static Item item(Board board, Ledger.Spike spike) {
        String key = spike.ongoing().latest().stream()
                .map(board.contents.members()::get)
                .filter(Objects::nonNull)
                .collect(Collectors.groupingBy(
                        row -> Board.key(row.cluster(), row.name()), TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElseGet(() -> keyOf(board, spike.cluster()));
        return new Item(
                spike.number(),
                "SPIKE",
                spike.cluster(),
                key,
                spike.name(),
                spike.words(),
                null,
                spike.records(),
                spike.expected(),
                spike.since(),
                spike.time(),
                spike.ongoing().endedAt() == null,
                sample(board, spike.examples()));
    }

    private static @Nullable String keyOf(Board board, long cluster) {
        return board.find(String.valueOf(cluster)).map(subject -> subject.key).orElse(null);
    }

    private static String sample(Board board, List<String> ids) {
        return ids.stream()
                .map(board.contents.origins()::get)
                .filter(Objects::nonNull)
                .map(Ledger.Origin::text)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("");
    }
}
