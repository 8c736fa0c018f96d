package dev.sluice.solve.dual;

import dev.sluice.core.compute.IntList;
import dev.sluice.core.compute.Parallel;
import dev.sluice.core.graph.Edges;
import dev.sluice.core.graph.Partition;
import dev.sluice.solve.problem.EdgeSchedule;
import dev.sluice.solve.problem.Problem;
import java.util.Arrays;

/**
 * One group's nodes and the edges among them, renumbered from 0 and put in the order in which they are swept. The
 * arrays are reused from group to group and may be longer than their content.
 *
 * <p>Edges are coloured so that those at one node differ, and sorted by colour a window at a time. A <em>run</em> of one
 * colour then shares no node, so its edges can go through the pipeline or the vector lanes together. As in {@link
 * EdgeSchedule}, the runs form parts that threads may sweep at once, and a last part that is swept alone.
 */
public final class SweepOrder {
    /** Edges in a window. Vectors across edges need long runs; long rows need to stay in the first-level cache. */
    private static final int PLANAR_WINDOW = 8192;

    private static final int ROW_WINDOW = 256;
    /** A hub's further edges share this last colour, and each is a run of its own. */
    private static final int OVERFLOW = Long.SIZE;

    int nodeCount;
    int edgeCount;
    /** Each local node's and edge's number in the problem. */
    int[] nodes = {};

    int[] edges = {};
    int[] from = {};
    int[] to = {};
    /** Each part's edges in the problem's order, in which the problem's long arrays are far quicker to go through. */
    int[] inOrder = {};
    /** Where each run begins, and where the last one ends. */
    int[] runStart = {};

    private Parallel parallel = Parallel.SERIAL;
    private int[] firstRunOfPart = {};
    private long[] coloursAt = {};
    private int[] window = new int[4 * 64];
    private int windowSize;
    private int windowLimit;
    private final int[] slots = new int[OVERFLOW + 2];
    private IntList runs = new IntList();

    /** Work on the runs from {@code firstRun} up to {@code endRun}. */
    interface Pass {
        void run(int firstRun, int endRun);
    }

    public void select(Problem problem, Partition groups, int group, Parallel threads) {
        Edges all = problem.edges();
        int most = selectNodes(all, groups, group);
        int parts = EdgeSchedule.parts(most, problem.dimension(), threads);
        parallel = threads;
        windowLimit = FloatSweeps.isPlanar(problem.dimension()) ? PLANAR_WINDOW : ROW_WINDOW;
        firstRunOfPart = new int[parts + 2];
        runs = new IntList();
        runs.add(0);
        edgeCount = 0;
        IntList crossing = new IntList();
        for (int part = 0; part < parts; part++) {
            int lowest = (int) ((long) nodeCount * part / parts);
            int end = (int) ((long) nodeCount * (part + 1) / parts);
            for (int local = lowest; local < end; local++) {
                addEdgesOf(local, lowest, all, groups, crossing);
            }
            flushWindow();
            firstRunOfPart[part + 1] = runs.size() - 1;
        }
        for (int i = 0; i < crossing.size(); i++) {
            int edge = crossing.get(i);
            reserve(1);
            add(edge, groups.ranks()[all.from()[edge]], groups.ranks()[all.to()[edge]]);
        }
        flushWindow();
        firstRunOfPart[parts + 1] = runs.size() - 1;
        runStart = runs.toArray();
    }

    void run(Pass pass) {
        int parts = firstRunOfPart.length - 2;
        if (parts == 1) {
            pass.run(0, firstRunOfPart[1]);
        } else {
            parallel.forEach(parts, part -> pass.run(firstRunOfPart[part], firstRunOfPart[part + 1]));
            pass.run(firstRunOfPart[parts], firstRunOfPart[parts + 1]);
        }
    }

    /** Passes the runs one at a time, in exactly the opposite order. */
    void runBackward(Pass pass) {
        int parts = firstRunOfPart.length - 2;
        runBackward(parts, pass);
        if (parts == 1) {
            runBackward(0, pass);
        } else {
            parallel.forEach(parts, part -> runBackward(part, pass));
        }
    }

    private void runBackward(int part, Pass pass) {
        for (int run = firstRunOfPart[part + 1] - 1; run >= firstRunOfPart[part]; run--) {
            pass.run(run, run + 1);
        }
    }

    /** Returns how many edges the nodes own. */
    private int selectNodes(Edges all, Partition groups, int group) {
        nodeCount = groups.size(group);
        if (nodes.length < nodeCount) {
            nodes = new int[nodeCount + nodeCount / 8];
            coloursAt = new long[nodes.length];
        }
        System.arraycopy(groups.members(), groups.start(group), nodes, 0, nodeCount);
        Arrays.fill(coloursAt, 0, nodeCount, 0);
        int most = all.ownedBy(groups, group);
        if (edges.length < most) {
            edges = new int[most + Math.min(most / 8, 512)];
            from = new int[edges.length];
            to = new int[edges.length];
            inOrder = new int[edges.length];
        }
        return most;
    }

    private void addEdgesOf(int local, int lowest, Edges all, Partition groups, IntList crossing) {
        int node = nodes[local];
        int[] labels = groups.labels();
        int end = all.first()[node + 1];
        reserve(end - all.first()[node]);
        for (int edge = all.first()[node]; edge < end; edge++) {
            int lower = all.to()[edge];
            if (labels[lower] == labels[node]) {
                int rank = groups.ranks()[lower];
                if (rank >= lowest) {
                    add(edge, local, rank);
                } else {
                    crossing.add(edge);
                }
            }
        }
    }

    private void reserve(int count) {
        if (windowSize >= windowLimit) {
            flushWindow();
        }
        if (window.length < 4 * (windowSize + count)) {
            window = Arrays.copyOf(window, 8 * (windowSize + count));
        }
    }

    private void add(int edge, int i, int j) {
        long taken = coloursAt[i] | coloursAt[j];
        long free = ~taken & (taken + 1);
        coloursAt[i] |= free;
        coloursAt[j] |= free;
        int colour = Long.numberOfTrailingZeros(free);
        slots[colour + 1]++;
        int at = 4 * windowSize++;
        window[at] = edge;
        window[at + 1] = i;
        window[at + 2] = j;
        window[at + 3] = colour;
    }

    private void flushWindow() {
        slots[0] = edgeCount;
        for (int colour = 0; colour <= OVERFLOW; colour++) {
            slots[colour + 1] += slots[colour];
            if (colour < OVERFLOW && slots[colour + 1] > slots[colour]) {
                runs.add(slots[colour + 1]);
            }
        }
        for (int edge = slots[OVERFLOW]; edge < slots[OVERFLOW + 1]; edge++) {
            runs.add(edge + 1);
        }
        for (int at = 0; at < 4 * windowSize; at += 4) {
            int slot = slots[window[at + 3]]++;
            inOrder[edgeCount + at / 4] = slot;
            edges[slot] = window[at];
            from[slot] = window[at + 1];
            to[slot] = window[at + 2];
        }
        edgeCount += windowSize;
        windowSize = 0;
        Arrays.fill(slots, 0);
    }
}
