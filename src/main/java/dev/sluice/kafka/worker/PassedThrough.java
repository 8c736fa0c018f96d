package dev.sluice.kafka.worker;

import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.state.Store;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** The Kafka properties that a worker refuses, under any client's prefix, because they would void a guarantee. */
final class PassedThrough {
    private static final Pattern PREFIX =
            Pattern.compile("^(((main|restore|global)\\.)?consumer|producer|admin|topic)\\.(?=.*\\.|acks)");

    private static final String LOSES = "messages could be lost";
    private static final String SCATTERS = "a stream's messages could go to several partitions";

    /** The names match in full. No allowed value means that it cannot be set at all. */
    private record Rule(String names, String harm, List<String> allowed) {}

    private static final List<Rule> RULES = List.of(
            new Rule("acks", LOSES, List.of("all", "-1")),
            new Rule("enable.idempotence", "messages could be doubled", List.of("true")),
            new Rule("isolation.level", "aborted messages would be read", List.of("read_committed")),
            new Rule("enable.auto.commit|unclean.leader.election.enable", LOSES, List.of("false")),
            new Rule("auto.offset.reset", "messages that wait on their topics would be skipped", List.of("earliest")),
            new Rule("retention.(ms|bytes)", "messages could be deleted before they are read", List.of("-1")),
            new Rule("cleanup.policy", "the state or routed messages would be deleted", List.of()),
            new Rule(
                    ".*exception.handler|errors.dead.letter.queue.topic.name",
                    "a failed message would get no receipt",
                    List.of()),
            new Rule("partitioner.class", SCATTERS, List.of()),
            new Rule("partitioner.ignore.keys", SCATTERS, List.of("false")),
            new Rule("group.protocol", "a worker could not keep its place in the group", List.of("classic")),
            new Rule("__.*", "it is internal to Kafka Streams", List.of()));

    private static final Set<String> SIZES = Set.of("max.message.bytes", "max.request.size", "buffer.memory");

    private PassedThrough() {}

    /** Throws {@link IllegalArgumentException}, naming the setting. */
    static void check(Settings settings) {
        settings.kafka().forEach((key, given) -> {
            String name = PREFIX.matcher(key).replaceFirst("");
            String value = given.toString().strip().toLowerCase(Locale.ROOT);
            for (Rule rule : RULES) {
                if (name.matches(rule.names) && !rule.allowed.contains(value)) {
                    throw new IllegalArgumentException("kafka.%s cannot be %s, since %s; remove it%s"
                            .formatted(
                                    key,
                                    rule.allowed.isEmpty() ? "set" : "'" + given + "'",
                                    rule.harm,
                                    rule.allowed.isEmpty() ? "" : ", or set it to " + rule.allowed.get(0)));
                }
            }
            if (SIZES.contains(name)
                    && !(value.matches("\\d{1,18}") && Long.parseLong(value) >= Store.LARGEST_RECORD)) {
                throw new IllegalArgumentException(
                        "kafka.%s must be at least %d, the size of the state's records, but is '%s'"
                                .formatted(key, Store.LARGEST_RECORD, given));
            }
        });
    }
}
