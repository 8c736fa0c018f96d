package dev.sluice.core.compute;

/**
 * Whether the Vector API is loaded. A JVM that starts with it prints a warning that no flag turns off. So the launcher only opens the
 * way by which the JDK loads a module later on, as it does for an agent.
 */
public final class VectorApi {
    private static final String MODULE = "jdk.incubator.vector";

    public static final boolean PRESENT = ModuleLayer.boot().findModule(MODULE).isPresent() || load();

    private VectorApi() {}

    /** Loads its classes too, and the kernel that is needed first. That takes half a second, which an idle core can spend beforehand. */
    public static void prepare() {
        if (PRESENT) {
            TileKernel.warmUp();
        }
    }

    /** The vector classes are compiled after this one. */
    static <T> T kernel(String name, Class<T> face) {
        try {
            return Class.forName(VectorApi.class.getPackageName() + "." + name)
                    .asSubclass(face)
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("the vector kernels are missing", e);
        }
    }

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
