package dev.sluice.kafka.protocol;

import java.util.List;

/**
 * A page of a stream's named points, by id, which a receipt carries as JSON in a record header.
 *
 * @param all every name of the stream, whether or not a point has it now
 */
public record NamedPoints(List<String> ids, List<String> names, boolean more, List<String> all) {
    public static final String HEADER = "sluice.names";
}
