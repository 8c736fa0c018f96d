package dev.sluice.groups.select;

import dev.sluice.core.graph.Partition;

/** The clusters at one λ. */
public record Level(double lambda, Partition clusters) {}
