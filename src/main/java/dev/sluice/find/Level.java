package dev.sluice.find;

import dev.sluice.graph.Partition;

/** The clusters at one λ. */
public record Level(double lambda, Partition clusters) {}
