package dev.sluice.client;

import dev.sluice.wire.Findings;

/** The answer to a request with {@code find}. The findings' indices are those of the joined assignments. */
public record Found(Result result, Findings findings) {}
