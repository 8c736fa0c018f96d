package dev.sluice.data.describe;

import java.util.List;

/**
 * What one cluster is about.
 *
 * @param examples the ids of a few of its most typical points, best first
 * @param words those that are common in its texts and rare in the others, best first; none without texts
 */
public record Description(List<String> examples, List<String> words) {}
