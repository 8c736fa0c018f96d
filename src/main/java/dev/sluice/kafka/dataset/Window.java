package dev.sluice.kafka.dataset;

/** Which points a stream keeps: the newest so many, and those so close to its newest record time. 0 is no limit. */
public record Window(int points, long millis) {
    public static final Window NONE = new Window(0, 0);
}
