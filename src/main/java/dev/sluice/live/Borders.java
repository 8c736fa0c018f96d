package dev.sluice.live;

import dev.sluice.living.LiveEdges;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The contracted graph of a {@link LiveSolution}: every edge between two clusters is attached to their {@link Border}. */
final class Borders implements Iterable<Border> {
    private final LiveSolution live;
    private final LiveEdges edges;
    private final Set<Border> all = new LinkedHashSet<>();
    private int[] placeOfEdge;
    private int edgeCount;

    /** Edges come in runs of one border, so this saves most lookups. */
    private @Nullable Border recent;

    Borders(LiveSolution live, LiveEdges edges) {
        this.live = live;
        this.edges = edges;
        placeOfEdge = new int[edges.bound()];
    }

    @Override
    public Iterator<Border> iterator() {
        return all.iterator();
    }

    Stream<Border> stream() {
        return all.stream();
    }

    int count() {
        return all.size();
    }

    /** The edges within clusters. */
    int fusedEdges() {
        return edges.count() - edgeCount;
    }

    /** The edge joins the clusters with these two ids. */
    void attach(int edge, int one, int other) {
        Border border = find(one, other);
        if (border == null) {
            border = new Border(live.byId.get(one), live.byId.get(other));
            border.first.borders.put(other, border);
            border.second.borders.put(one, border);
            all.add(border);
        }
        if (edge >= placeOfEdge.length) {
            placeOfEdge = Arrays.copyOf(placeOfEdge, edge + edge / 4 + 1);
        }
        placeOfEdge[edge] = border.edges.size();
        border.edges.add(edge);
        border.summed = false;
        edgeCount++;
    }

    /** With the ids that it was attached with, in either order. */
    void detach(int edge, int one, int other) {
        Border border = between(one, other);
        placeOfEdge[border.edges.swapOut(placeOfEdge[edge])] = placeOfEdge[edge];
        border.summed = false;
        edgeCount--;
        if (border.edges.size() == 0) {
            border.first.borders.remove(border.second.id);
            border.second.borders.remove(border.first.id);
            all.remove(border);
            recent = null;
        }
    }

    Border between(int one, int other) {
        return Objects.requireNonNull(find(one, other));
    }

    /** 1 if the edge points as its border does, and otherwise −1. */
    double direction(int edge, Border border) {
        return live.label[edges.from(edge)] == border.first.id ? 1 : -1;
    }

    /** Brings the border's sums and its parts of the certificate up to date. */
    void refresh(Border border) {
        if (!border.summed) {
            border.weight = 0;
            Arrays.fill(border.pull, 0);
            for (int at = 0; at < border.edges.size(); at++) {
                int edge = border.edges.get(at);
                border.weight += edges.weight(edge);
                live.rows.combine(direction(edge, border), live.z, edge * live.d, 1, border.pull, 0);
            }
        }
        if (!border.summed || Double.isNaN(border.penalty)) {
            border.price(live.norm, live.lambda);
        }
        border.summed = true;
    }

    private @Nullable Border find(int one, int other) {
        Border border = recent;
        if (border == null
                || !(border.first.id == one
                        ? border.second.id == other
                        : border.first.id == other && border.second.id == one)) {
            border = live.byId.get(one).borders.get(other);
            recent = border;
        }
        return border;
    }
}
