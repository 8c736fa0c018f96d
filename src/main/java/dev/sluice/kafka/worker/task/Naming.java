package dev.sluice.kafka.worker.task;

import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Dataset;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.kafka.dataset.Snapshot;
import dev.sluice.kafka.dataset.Succession;
import dev.sluice.kafka.protocol.Details;
import dev.sluice.kafka.protocol.HeadersJson;
import dev.sluice.kafka.protocol.NamedPoints;
import dev.sluice.kafka.protocol.Subjects;
import dev.sluice.kafka.subjects.Census;
import dev.sluice.kafka.subjects.Centres;
import dev.sluice.kafka.subjects.LastingThemes;
import dev.sluice.kafka.subjects.NameEditor;
import dev.sluice.kafka.subjects.Names;
import dev.sluice.kafka.worker.input.Rejection;
import dev.sluice.kafka.worker.state.Columns;
import dev.sluice.kafka.worker.state.StoredNames;
import dev.sluice.kafka.worker.state.StreamCache;
import dev.sluice.kafka.worker.state.StreamHeader;
import dev.sluice.wire.Examples;
import dev.sluice.wire.NameEdit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** One stream's names in the worker: it takes edits, hands the names on with each result, and says them in answers and updates. */
record Naming(PartitionState task, String stream) {
    private static final int PAGE_BYTES = 300_000;

    Names names() {
        return new StoredNames(task.store, stream).read(task.cached(stream));
    }

    /** The stream's points must be in memory. Throws a {@link Rejection} before anything is changed. */
    void edit(List<NameEdit> edits, String track) {
        StreamHeader head = StreamHeader.read(task.store, stream);
        if (head.version() == 0) {
            throw new Rejection(Rejection.Code.NO_DATA, "there is no stream " + Rejection.quote(stream));
        }
        StreamCache.Entry cached = task.cached(stream);
        StoredNames stored = new StoredNames(task.store, stream);
        NameEditor editor = new NameEditor(
                stored.read(cached),
                task.points.dataset(head, cached),
                task.tracks.read(stream, track, cached),
                centres(track, cached),
                head.version() + 1);
        task.cache(stream, cached);
        try {
            editor.check(edits);
        } catch (IllegalArgumentException e) {
            throw Rejection.invalid(Rejection.shortened(String.valueOf(e.getMessage())));
        }
        // A new version, so that each standing request has an update to tell the names in.
        Revision.withoutChange(task, head);
        editor.apply(edits);
        stored.write(editor.names());
    }

    /** Throws a {@link Rejection} while there are names, which a deletion would lose. */
    void checkNone() {
        int count = names().all().size();
        if (count > 0) {
            throw Rejection.invalid(
                    ("the stream has names (%d), which would be lost. Save them first with 'sluice names --stream %s > names.csv'; "
                                    + "then add --yes to delete it")
                            .formatted(count, Rejection.shortened(stream)));
        }
    }

    void forgetPlaces() {
        Names names = names();
        names.forgetPlaces();
        new StoredNames(task.store, stream).write(names);
    }

    /** Of ids, whose clusters in the track are these. */
    Details ofKnown(List<String> ids, List<@Nullable Long> clusters, String track) {
        StreamCache.Entry cached = task.cached(stream);
        Dataset dataset = task.points.dataset(StreamHeader.read(task.store, stream), cached);
        Centres centres = centres(track, cached);
        Names names = new StoredNames(task.store, stream).read(cached);
        task.cache(stream, cached);
        Details details = Details.empty();
        for (int at = 0; at < ids.size(); at++) {
            Batch.Item item = dataset.get(ids.get(at));
            Long cluster = clusters.get(at);
            details.add(
                    names.of(ids.get(at), cluster),
                    item == null || cluster == null
                            ? null
                            : centres.confidence(1, unused -> item.point(), unused -> cluster)
                                    .get(0));
        }
        return details;
    }

    /** Of points that are not in the stream, and would be in these clusters. */
    Details ofNew(List<double[]> points, List<Long> clusters, String track) {
        StreamCache.Entry cached = task.cached(stream);
        Centres centres = centres(track, cached);
        Names names = new StoredNames(task.store, stream).read(cached);
        task.cache(stream, cached);
        Details details = Details.empty();
        List<Double> confidence = centres.confidence(points.size(), points::get, clusters::get);
        IntStream.range(0, points.size())
                .forEach(at -> details.add(names.ofNew(points.get(at), clusters.get(at), centres), confidence.get(at)));
        return details;
    }

    NamedPoints page(String after, String track) {
        Names names = names();
        Membership.Changes all =
                task.tracks.read(stream, track, task.cached(stream)).all();
        NavigableMap<String, String> named = new TreeMap<>();
        BiConsumer<String, @Nullable String> note = (id, name) -> {
            if (name != null && id.compareTo(after) > 0) {
                named.put(id, name);
            }
        };
        IntStream.range(0, all.ids().size())
                .forEach(at -> note.accept(all.ids().get(at), names.ofCluster(all.clusters()[at])));
        names.points.all().values().forEach(own -> note.accept(own.id(), own.name()));
        List<String> ids = new ArrayList<>();
        int bytes = 0;
        for (Map.Entry<String, String> point : named.entrySet()) {
            if (bytes < PAGE_BYTES) {
                ids.add(point.getKey());
                bytes += HeadersJson.write(List.of(point.getKey(), point.getValue())).length;
            }
        }
        return new NamedPoints(
                ids,
                ids.stream().map(named::get).toList(),
                ids.size() < named.size(),
                after.isEmpty() ? List.copyOf(names.all()) : List.of());
    }

    /** The update for a result with details. With {@code leads} the names follow this result. */
    List<Outgoing> follow(SolveStep step, SolveStep.Result result, Listing listing, String track, boolean leads) {
        StreamCache.Entry cached = task.cached(stream);
        StoredNames stored = new StoredNames(task.store, stream);
        Names names = stored.read(cached);
        // Until the update is known to fit, the changed names must not be found in the cache.
        cached.names = null;
        Succession succession = result.succession();
        List<String> edited =
                leads ? names.takeEdited(step.before().version(), result.last().version()) : List.of();
        if (leads) {
            names.follow(succession, listing.changed(), listing.centres());
        }
        LastingThemes before = stored.themes(cached);
        LastingThemes themes =
                step.request().getWithDetails() ? before.after(succession.events(), listing.centres()) : before;
        List<Outgoing> update =
                step.request().getWithDetails() ? update(step, result, listing, names, edited, themes) : List.of();
        task.services.checkSizes(stream, update);
        stored.write(names);
        if (leads && !themes.equals(before)) {
            stored.write(themes, cached);
        }
        cached.names = names;
        cached.centres.put(track, new StreamCache.Centred(succession.membership(), listing.centres()));
        task.cache(stream, cached);
        return update;
    }

    private List<Outgoing> update(
            SolveStep step,
            SolveStep.Result result,
            Listing listing,
            Names names,
            List<String> edited,
            LastingThemes themes) {
        Membership.Changes told = listing.told();
        List<String> ids = new ArrayList<>(told.ids());
        LongStream.Builder clusters = LongStream.builder();
        Arrays.stream(told.clusters()).forEach(clusters);
        Details details = Details.empty();
        IntStream.range(0, ids.size())
                .forEach(at -> details.add(
                        names.ownOf(ids.get(at)), listing.confidence().get(at)));
        if (!edited.isEmpty()) {
            Set<String> listed = new HashSet<>(ids);
            List<@Nullable Long> theirs = result.succession().membership().clustersOf(edited);
            for (int at = 0; at < edited.size(); at++) {
                Long cluster = theirs.get(at);
                if (cluster != null && !listed.contains(edited.get(at))) {
                    ids.add(edited.get(at));
                    clusters.add(cluster);
                    details.add(names.ownOf(edited.get(at)), null);
                }
            }
        }
        Map<String, List<Long>> named = new TreeMap<>();
        for (long cluster : listing.centres().byCluster().keySet()) {
            Optional.ofNullable(names.ofCluster(cluster))
                    .ifPresent(name -> named.computeIfAbsent(name, unused -> new ArrayList<>())
                            .add(cluster));
        }
        Map<String, byte[]> last =
                new HashMap<>(Map.of(Subjects.HEADER, HeadersJson.write(new Subjects(named, themes.members()))));
        if (step.request().getWithExamples()) {
            last.put(Examples.HEADER, listing.examples().toHeader());
        }
        return step.messages(result.last())
                .detailedUpdate(
                        step.index() + 1,
                        step.events(result.succession()),
                        new Membership.Changes(ids, clusters.build().toArray(), told.removedIds()),
                        details,
                        last);
    }

    /** A request with details has them at hand. For any other this walks the points, once for each result. */
    private Centres centres(String track, StreamCache.Entry cached) {
        Membership membership = task.tracks.read(stream, track, cached);
        StreamCache.Centred known = cached.centres.get(track);
        if (known == null || !known.membership().equals(membership)) {
            Snapshot now = task.points
                    .dataset(StreamHeader.read(task.store, stream), cached)
                    .snapshot();
            known = new StreamCache.Centred(
                    membership,
                    Census.centres(
                            now,
                            membership,
                            Columns.read(task.store, stream, cached).space()));
            cached.centres.put(track, known);
        }
        return known.centres();
    }
}
