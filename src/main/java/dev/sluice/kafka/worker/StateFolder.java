package dev.sluice.kafka.worker;

import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.worker.state.InternalTopics;
import dev.sluice.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.apache.kafka.streams.StreamsConfig;

/** The two small files beside a worker's stores: who the worker is, and which changelogs the stores are copies of. */
final class StateFolder {
    private final Topics topics;
    private final Path folder;

    StateFolder(Settings settings) {
        topics = settings.topics();
        folder = root(settings).resolve(topics.workerGroup());
    }

    static Path root(Settings settings) {
        String set = String.valueOf(
                settings.kafka().getOrDefault(StreamsConfig.STATE_DIR_CONFIG, settings.text(Setting.STATE_DIR)));
        return set.isEmpty() ? Path.of(System.getProperty("user.home"), ".sluice", "state") : Path.of(set);
    }

    /** The same after a restart in place, so that the group hands the tasks back without waiting for a session to end. */
    String memberName() {
        return read("member").orElseGet(() -> write("member", UUID.randomUUID().toString()));
    }

    /** False too for stores that carry no mark, since nothing says where they came from. */
    boolean isCopyOf(TopicLayout layout) {
        Optional<String> mark = markOf(layout);
        return mark.isPresent() && mark.equals(read("changelogs"));
    }

    void forgetOrigin() {
        write("changelogs", "");
    }

    /** Does nothing until the changelogs exist. */
    void recordOrigin(TopicLayout layout) {
        markOf(layout).ifPresent(mark -> write("changelogs", mark));
    }

    private Optional<String> markOf(TopicLayout layout) {
        List<String> changelogs = new InternalTopics(topics).changelogs();
        List<String> ids = changelogs.stream()
                .flatMap(name -> layout.topic(name).stream())
                .map(TopicLayout.Topic::id)
                .toList();
        return ids.size() == changelogs.size() ? Optional.of(String.join(" ", ids)) : Optional.empty();
    }

    private Optional<String> read(String name) {
        try {
            return Optional.of(Files.readString(folder.resolve(name))).filter(text -> text.matches("[\\w -]+"));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private String write(String name, String text) {
        try {
            Files.createDirectories(folder);
            Path draft = Files.writeString(folder.resolve(name + ".new"), text);
            Files.move(draft, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
            return text;
        } catch (IOException e) {
            throw new IllegalStateException("cannot write to state.dir: " + e, e);
        }
    }
}
