package dev.sluice.neighbors.incremental;

/** Searches among nodes that come and go. It reads their lists and components as they change. */
interface LiveIndex {
    /** What a search wants to be shown. */
    interface Search {
        /** The squared distance within which to look among nodes of this largest reach, and of this component or −1 for several. */
        double bound(double reach, int component);

        /** A node within the bound. */
        void found(int node, double squaredDistance);
    }

    /** Searches around a node, which need not have been added. */
    void search(int node, Search search);

    /** The node's list must be filled. Its component counts only from {@link #renew} on. */
    void add(int node);

    void remove(int node);

    /** To be called when a node's reach may have grown. */
    default void widen(int node) {}

    /** To be called when a node has got its component. */
    default void renew(int node) {}

    /** Whether it has grown slow, and should be built anew. */
    default boolean isLopsided() {
        return false;
    }
}
