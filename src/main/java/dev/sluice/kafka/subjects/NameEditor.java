package dev.sluice.kafka.subjects;

import dev.sluice.core.compute.Vectors;
import dev.sluice.kafka.dataset.Batch;
import dev.sluice.kafka.dataset.Dataset;
import dev.sluice.kafka.dataset.Membership;
import dev.sluice.wire.NameEdit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies people's edits to a stream's names, as of one result.
 *
 * @param version the stream's version that the edits make
 */
public record NameEditor(Names names, Dataset dataset, Membership membership, Centres centres, long version) {
    /** Throws {@link IllegalArgumentException}, with the cause, unless all of the edits can be made. */
    public void check(List<NameEdit> edits) {
        for (NameEdit edit : edits) {
            checkText(edit.getName());
            Long cluster = edit.getCluster();
            String id = edit.getId();
            if ((cluster != null && id != null)
                    || (cluster == null && id == null && !edit.getName().isEmpty())) {
                throw new IllegalArgumentException("a name is for either a cluster or an id");
            }
            boolean removesRetired = cluster != null && edit.getName().isEmpty() && names.ofCluster(cluster) != null;
            if (cluster != null && !centres.byCluster().containsKey(cluster) && !removesRetired) {
                throw new IllegalArgumentException("the stream has no cluster " + cluster
                        + (membership.ids().isEmpty() ? ", and no result yet" : ""));
            }
            if (id != null && dataset.get(id) == null) {
                throw unknown(id);
            }
        }
        checkCount(Stream.concat(names.all().stream(), edits.stream().map(NameEdit::getName)));
    }

    static void checkCount(Stream<String> names) {
        long count = names.map(String::strip)
                .filter(name -> !name.isEmpty())
                .distinct()
                .count();
        if (count > Names.MOST) {
            throw new IllegalArgumentException("the stream would have " + count + " names, and may have " + Names.MOST);
        }
    }

    static IllegalArgumentException unknown(String id) {
        return new IllegalArgumentException("the stream has no point '" + id + "'");
    }

    /** Throws {@link IllegalArgumentException} for what cannot be a name. */
    public static void checkText(String name) {
        if (name.codePointCount(0, name.length()) > Names.LONGEST) {
            throw new IllegalArgumentException("a name may have " + Names.LONGEST + " characters, and one has "
                    + name.codePointCount(0, name.length()));
        }
        if (name.codePoints()
                .anyMatch(point -> Character.isISOControl(point) || Character.getType(point) == Character.SURROGATE)) {
            throw new IllegalArgumentException("a name is one line of text, without control characters");
        }
    }

    public void apply(List<NameEdit> edits) {
        names.hasUntoldEdits = true;
        Set<String> withdrawn = new HashSet<>();
        List<String> corrected = new ArrayList<>();
        for (NameEdit edit : edits) {
            String name = edit.getName().isBlank() ? null : edit.getName().strip();
            if (edit.getId() != null) {
                correct(edit.getId(), name, withdrawn);
                corrected.addAll(name == null ? List.of() : List.of(edit.getId()));
            } else if (edit.getCluster() != null) {
                name(edit.getCluster(), name, withdrawn);
            } else {
                List.copyOf(names.clusters.all().keySet()).forEach(cluster -> names.clusters.put(cluster, null));
                List.copyOf(names.corrections.all().keySet()).forEach(old -> names.corrections.put(old, null));
                List.copyOf(names.points.all().keySet())
                        .forEach(id -> names.points.put(id, new Names.Own(id, null, false, version)));
            }
        }
        nameByMajority(new HashSet<>(membership.clustersOf(corrected)));
        forEachOwn(own -> !own.corrected() && withdrawn.contains(own.name()), (own, cluster) -> {
            Batch.Item item = dataset.get(own.id());
            if (item != null) {
                names.reconsider(item, cluster, centres, version);
            }
        });
    }

    /** Members that were corrected to the cluster's old name go with it. A name that no living cluster has does not come back. */
    private void name(long cluster, @Nullable String name, Set<String> withdrawn) {
        String old = names.ofCluster(cluster);
        Centres.Centre centre = centres.byCluster().get(cluster);
        names.clusters.put(
                cluster, name == null || centre == null ? null : new Names.Named(cluster, name, centre, false));
        if (old == null || old.equals(name)) {
            return;
        }
        withdrawn.add(old);
        forEachOwn(own -> own.corrected() && old.equals(own.name()), (own, itsCluster) -> {
            if (itsCluster == cluster) {
                correct(own.id(), name, withdrawn);
            }
        });
        List<Names.Named> others = names.clusters.all().values().stream()
                .filter(named -> named.name().equals(old))
                .toList();
        if (centre != null && others.stream().allMatch(Names.Named::retired)) {
            others.forEach(named -> names.clusters.put(named.cluster(), null));
        }
    }

    private void correct(String id, @Nullable String name, Set<String> withdrawn) {
        Names.Own old = names.points.get(id);
        Batch.Item item = dataset.get(id);
        if (item == null) {
            return;
        }
        double[] placed = centres.space().place(item.point());
        if (old != null && old.corrected() && old.name() != null) {
            count(old.name(), placed, -1);
            withdrawn.add(old.name());
        }
        if (name != null) {
            count(name, placed, 1);
        }
        names.points.put(id, old == null && name == null ? null : new Names.Own(id, name, name != null, version));
    }

    private void count(String name, double[] placed, int sign) {
        Names.Corrections old = names.corrections.get(name);
        int count = (old == null ? 0 : old.count()) + sign;
        double[] mean = placed.clone();
        if (old != null && old.mean().length == placed.length) {
            Vectors.combine((double) old.count() / count, old.mean(), (double) sign / count, placed, mean);
        }
        names.corrections.put(name, count > 0 ? new Names.Corrections(name, mean, count) : null);
    }

    /** This is how names that were saved by ids come to the clusters of another stream. */
    private void nameByMajority(Set<@Nullable Long> touched) {
        Map<Long, List<@Nullable String>> corrected = new HashMap<>();
        forEachOwn(
                own -> own.corrected() && !touched.isEmpty(),
                (own, cluster) -> corrected
                        .computeIfAbsent(cluster, unused -> new ArrayList<>())
                        .add(own.name()));
        corrected.forEach((cluster, theirs) -> {
            Centres.Centre centre = centres.byCluster().get(cluster);
            if (centre != null && touched.contains(cluster)) {
                Names.majority(theirs.stream(), centre.size())
                        .ifPresent(name -> names.clusters.put(cluster, new Names.Named(cluster, name, centre, false)));
            }
        });
    }

    private void forEachOwn(Predicate<Names.Own> wanted, BiConsumer<Names.Own, Long> withCluster) {
        List<Names.Own> found =
                names.points.all().values().stream().filter(wanted).toList();
        List<@Nullable Long> clusters = found.isEmpty()
                ? List.of()
                : membership.clustersOf(found.stream().map(Names.Own::id).toList());
        IntStream.range(0, found.size())
                .forEach(at -> withCluster.accept(
                        found.get(at), Objects.requireNonNullElse(clusters.get(at), Membership.NOISE)));
    }
}
