package dev.sluice.compute;

/**
 * Whether the Vector API is loaded. A JVM that starts with it prints a warning that no flag turns off. So the launcher only opens the
 * way by which the JDK loads a module later on, as it does for an agent.
 */
public final class VectorApi {
    private static final String MODULE = "jdk.incubator.vector";

    public static final boolean PRESENT = ModuleLayer.boot().findModule(MODULE).isPresent() || load();

    private VectorApi() {}

    private static boolean load() {
        try {
            return Class.forName("jdk.internal.module.Modules")
                            .getMethod("loadModule", String.class)
                            .invoke(null, MODULE)
                    != null;
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }
}
