package dev.sluice.bench;

import dev.sluice.cli.demo.LocalStack;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A worker process of each build on one broker, each with its own topics. */
final class SideBySide {
    private SideBySide() {}

    /** The work gets the deployments' settings, in the order of the builds. */
    static void run(Map<String, List<String>> builds, Consumer<List<Settings>> work) throws IOException {
        List<WorkerProcess> workers = new ArrayList<>();
        List<Settings> deployments = new ArrayList<>();
        try (LocalStack stack = LocalStack.throwaway()) {
            try {
                for (Map.Entry<String, List<String>> build : builds.entrySet()) {
                    Settings own = stack.settings.with(Map.of(Setting.TOPIC_PREFIX.key(), build.getKey() + "."));
                    workers.add(WorkerProcess.start(build.getValue(), own).ready());
                    deployments.add(own);
                }
                work.accept(deployments);
            } finally {
                for (WorkerProcess worker : workers) {
                    worker.close();
                }
            }
        }
    }
}
