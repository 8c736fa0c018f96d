package dev.sluice.solve.sieve;

/**
 * One sieving round.
 *
 * @param nodes the nodes of the reduced problem
 * @param edges the edges of the reduced problem
 * @param fusedEdges the size of I
 * @param violations how many edges left I after this round
 */
public record Round(int nodes, int edges, int fusedEdges, int violations) {
    Round withViolations(int count) {
        return new Round(nodes, edges, fusedEdges, count);
    }
}
