package dev.sluice.groups.engine;

/** A public class whose engine the project's own code can reach through {@link Engine#behind}, for what the library does not offer. */
public abstract class EngineOwner {
    final Engine owned;

    protected EngineOwner(Engine engine) {
        owned = engine;
    }
}
