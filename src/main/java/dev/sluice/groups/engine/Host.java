package dev.sluice.groups.engine;

import java.util.function.Supplier;

/**
 * What a worker adds to the next followed {@code find}.
 *
 * @param nameOfRow for each row a number for its last group's name, or −1; or none at all. Groups of different names never merge
 * @param goalIsNew whether the last groups are those of another goal, and count only for their names
 */
public record Host(Reviewer reviewer, Supplier<int[]> nameOfRow, boolean goalIsNew) {
    static final Host NONE = new Host(Reviewer.DEFAULT, () -> new int[0], false);
}
