package dev.sluice.kafka.subjects;

import dev.sluice.client.SluiceClient;
import dev.sluice.client.SluiceException;
import dev.sluice.kafka.protocol.Chunks;
import dev.sluice.kafka.protocol.Details;
import dev.sluice.kafka.protocol.HeadersJson;
import dev.sluice.kafka.protocol.NamedPoints;
import dev.sluice.wire.Assigned;
import dev.sluice.wire.LambdaRequest;
import dev.sluice.wire.LookedUp;
import dev.sluice.wire.NameEdit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Edits and reads a stream's names through the workers. Calls throw as the client's do. */
public record NamesClient(SluiceClient client, String stream) {
    /** Each point's cluster, or null for an unknown one, with its distance if it was assigned. */
    public record Placed(List<@Nullable Long> clusters, List<Double> distances, Details details) {}

    /** Returns once the edits are stored. If one cannot be made, none is. */
    public void edit(List<NameEdit> edits) {
        List<List<NameEdit>> requests = Chunks.toEdit(edits.stream()
                .sorted(Comparator.comparing(edit -> edit.getId() != null))
                .toList());
        if (requests.size() > 1) {
            check(edits);
        }
        requests.forEach(
                some -> client.ask(SluiceClient.request(stream).setNames(some).build()));
    }

    public void removeAll() {
        edit(List.of(new NameEdit("", null, null)));
    }

    public NamedPoints read() {
        NamedPoints first = page("");
        List<String> ids = new ArrayList<>(first.ids());
        List<String> names = new ArrayList<>(first.names());
        for (NamedPoints page = first; page.more(); ) {
            page = page(ids.get(ids.size() - 1));
            ids.addAll(page.ids());
            names.addAll(page.names());
        }
        return new NamedPoints(ids, names, false, first.all());
    }

    /** As {@link #read}, but a stream that is not there has no names. */
    public NamedPoints readIfThere() {
        try {
            return read();
        } catch (SluiceException e) {
            if (e.receipt()
                    .filter(receipt -> "NO_DATA".equals(receipt.getCode()))
                    .isEmpty()) {
                throw e;
            }
            return new NamedPoints(List.of(), List.of(), false, List.of());
        }
    }

    public Placed lookUp(@Nullable String standing, List<String> ids) {
        Placed placed = new Placed(new ArrayList<>(), List.of(), Details.empty());
        for (List<String> some : Chunks.toLookUp(ids, Details.MOST_POINTS)) {
            Map<String, byte[]> answer =
                    client.ask(question(standing).setLookup(some).build());
            placed.clusters.addAll(
                    HeadersJson.read(answer, LookedUp.HEADER, LookedUp.class).clusterIds());
            placed.details.addAll(HeadersJson.read(answer, Details.HEADER, Details.class));
        }
        return placed;
    }

    public Placed assign(@Nullable String standing, @Nullable String model, List<String> columns, double[][] points) {
        Placed placed = new Placed(new ArrayList<>(), new ArrayList<>(), Details.empty());
        for (List<List<Double>> some : Chunks.toAssign(points, Details.MOST_POINTS)) {
            Map<String, byte[]> answer = client.ask(question(standing)
                    .setAssign(some)
                    .setAssignColumns(columns)
                    .setModel(model)
                    .build());
            Assigned assigned = HeadersJson.read(answer, Assigned.HEADER, Assigned.class);
            placed.clusters.addAll(assigned.clusterIds());
            placed.distances.addAll(assigned.distances());
            placed.details.addAll(HeadersJson.read(answer, Details.HEADER, Details.class));
        }
        return placed;
    }

    /** What a worker would refuse in a later request, after it has applied the earlier ones. */
    private void check(List<NameEdit> edits) {
        edits.forEach(edit -> NameEditor.checkText(edit.getName()));
        NameEditor.checkCount(
                Stream.concat(page("").all().stream(), edits.stream().map(NameEdit::getName)));
        List<String> ids =
                edits.stream().map(NameEdit::getId).filter(Objects::nonNull).toList();
        int unknown = client.lookup(stream, null, ids).indexOf(null);
        if (unknown >= 0) {
            throw NameEditor.unknown(ids.get(unknown));
        }
    }

    private NamedPoints page(String after) {
        return HeadersJson.read(
                client.ask(SluiceClient.request(stream).setNamesAfter(after).build()),
                NamedPoints.HEADER,
                NamedPoints.class);
    }

    private LambdaRequest.Builder question(@Nullable String standing) {
        return SluiceClient.request(stream).setBasis(standing).setWithDetails(true);
    }
}
