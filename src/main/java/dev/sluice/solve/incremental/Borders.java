package dev.sluice.solve.incremental;

import dev.sluice.neighbors.incremental.LiveEdges;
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
    private @Nullable Border[] borderOfEdge;
    private int[] placeOfEdge;
    private int edgeCount;

    Borders(LiveSolution live, LiveEdges edges) {
        this.live = live;
        this.edges = edges;
        borderOfEdge = new Border[edges.bound()];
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
        Border border = live.byId.get(one).borders.get(other);
        if (border == null) {
            border = new Border(live.byId.get(one), live.byId.get(other));
            border.first.borders.put(other, border);
            border.second.borders.put(one, border);
            all.add(border);
        }
        if (edge >= placeOfEdge.length) {
            placeOfEdge = Arrays.copyOf(placeOfEdge, edge + edge / 4 + 1);
            borderOfEdge = Arrays.copyOf(borderOfEdge, placeOfEdge.length);
        }
        borderOfEdge[edge] = border;
        placeOfEdge[edge] = border.edges.size();
        border.edges.add(edge);
        border.summed = false;
        edgeCount++;
    }

    void detach(int edge) {
        Border border = of(edge);
        borderOfEdge[edge] = null;
        placeOfEdge[border.edges.swapOut(placeOfEdge[edge])] = placeOfEdge[edge];
        border.summed = false;
        edgeCount--;
        if (border.edges.size() == 0) {
            border.first.borders.remove(border.second.id);
            border.second.borders.remove(border.first.id);
            all.remove(border);
        }
    }

    Border of(int edge) {
        return Objects.requireNonNull(borderOfEdge[edge]);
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
}
