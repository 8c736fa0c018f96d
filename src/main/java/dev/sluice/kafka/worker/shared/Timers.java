package dev.sluice.kafka.worker.shared;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessorContext;

/** A processor's punctuators. Kafka Streams keeps those of a task that it closes and revives, so each life cancels its own. */
public final class Timers {
    private final List<Cancellable> scheduled = new ArrayList<>();

    public void every(ProcessorContext<?, ?> context, Duration interval, Runnable work) {
        scheduled.add(context.schedule(interval, PunctuationType.WALL_CLOCK_TIME, now -> work.run()));
    }

    public void cancel() {
        scheduled.forEach(Cancellable::cancel);
        scheduled.clear();
    }
}
