package dev.sluice.client;

import dev.sluice.wire.ClusterAssignments;
import dev.sluice.wire.SievingMetrics;

/** The answer for one λ, with all its parts joined into one message. */
public record Result(ClusterAssignments assignments, SievingMetrics metrics) {}
