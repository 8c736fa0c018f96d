package dev.sluice.core.graph;

import dev.sluice.core.compute.IntList;
import java.util.stream.IntStream;

/** Gives each node that has no group the one that its edges lead to most. It goes in waves, so that a stray can follow another. */
public final class NeighborVote {
    private final double[] votes;
    private final IntList named = new IntList();

    /** The graph and its groups. */
    public interface Voters {
        /** Calls {@link #cast} for each of the node's edges. */
        void poll(int node, NeighborVote vote);
    }

    /** Takes a node's group, which is −1 while no neighbour has one. */
    public interface Outcome {
        void put(int node, int group);
    }

    private NeighborVote(int groupBound) {
        votes = new double[groupBound];
    }

    public static void spread(int[] nodes, int groupBound, Voters voters, Outcome outcome) {
        NeighborVote vote = new NeighborVote(groupBound);
        int[] open = nodes;
        for (int before = -1; open.length != before; ) {
            int[] wave = open;
            int[] chosen = new int[wave.length];
            for (int at = 0; at < wave.length; at++) {
                voters.poll(wave[at], vote);
                chosen[at] = vote.winner();
            }
            IntStream.range(0, wave.length).forEach(at -> outcome.put(wave[at], chosen[at]));
            before = wave.length;
            open = IntStream.range(0, wave.length)
                    .filter(at -> chosen[at] < 0)
                    .map(at -> wave[at])
                    .toArray();
        }
    }

    /** A neighbour of a negative group has no say. */
    public void cast(int group, double weight) {
        if (group >= 0 && weight > 0) {
            if (votes[group] == 0) {
                named.add(group);
            }
            votes[group] += weight;
        }
    }

    private int winner() {
        int best = -1;
        double most = 0;
        for (int at = 0; at < named.size(); at++) {
            int group = named.get(at);
            best = votes[group] > most ? group : best;
            most = Math.max(most, votes[group]);
            votes[group] = 0;
        }
        named.clear();
        return best;
    }
}
