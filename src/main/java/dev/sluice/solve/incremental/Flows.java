package dev.sluice.solve.incremental;

import dev.sluice.core.compute.FixedWidth;
import dev.sluice.core.compute.IntList;
import java.lang.invoke.MethodHandles;

/** The loops over coordinates, as a {@link FixedWidth} face. A node's <em>load</em> is its imbalance m(y − centre). */
interface Flows {
    FixedWidth<Flows> LOOPS = new FixedWidth<>(MethodHandles.lookup(), Flows.class, "FixedFlows");

    /** Unless nothing else helps, an edge keeps this share of its c_l² − ‖z_l‖², so that later loads find slack. */
    double KEPT = 0.1;

    /**
     * From this rank down to the root's, hands each node's load on over its link. Stops at the first node whose link
     * cannot take it, or at the root, and returns that rank with the load in the row.
     */
    int handOn(LiveSolution live, Route route, int from, int root, double[] centre, double[] load);

    /** c_l² − ‖z_l‖², for a ball a little smaller than it is, so that rounding cannot take z_l out of it. */
    double free(double[] z, int edge, double radius);

    /** How many times the load, of this length, can leave over the end of an edge. */
    double slack(double[] z, int end, double radius, double[] load, double length, double kept);

    /** Whether so much can leave over the end of an edge in this direction. It is quicker to tell than the slack. */
    boolean takes(double[] z, int end, double radius, double[] unit, double amount, double kept);

    /** Sweeps over these edges, each of which levels its two nodes as far as its ball allows. */
    void relax(LiveSolution live, IntList edges, int sweeps);

    /** Adds a multiple of the load to a row. */
    void add(double times, double[] load, double[] rows, int row);

    /** Adds a multiple of m(a − origin) − flow to the sum, and returns the squared length of that. The flow may be empty. */
    double sum(double sign, double mass, double[] points, double[] flow, int node, double[] origin, double[] sum);
}
