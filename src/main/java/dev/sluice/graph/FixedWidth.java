package dev.sluice.graph;

import java.io.IOException;
import java.io.InputStream;
import java.lang.constant.ConstantDescs;
import java.lang.invoke.MethodHandles;
import java.lang.ref.SoftReference;
import java.lang.reflect.Constructor;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Loads a class of loops once for each dimension, with the dimension as a constant.
 *
 * <p>The JIT then unrolls the short loop over a point's coordinates, whose set-up otherwise costs more than its work,
 * and a worker's 2-D streams do not share a profile with its 784-D ones. Such a template class declares {@code static
 * final int D = FixedWidth.of(MethodHandles.lookup())}, has no state, no lambdas and no nested classes, and is reached
 * through an interface, because the copies have no name.
 */
public final class FixedWidth<T> {
    /** Whether the Vector API is loaded ({@code --add-modules jdk.incubator.vector}). */
    public static final boolean VECTOR_API =
            ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();

    private final MethodHandles.Lookup lookup;
    private final Class<T> face;
    private final String template;
    private final Map<Integer, SoftReference<T>> copies = new ConcurrentHashMap<>();

    /** The template is the simple name of a class in the lookup's package. */
    public FixedWidth(MethodHandles.Lookup lookup, Class<T> face, String template) {
        this.lookup = lookup;
        this.face = face;
        this.template = template;
    }

    /** The dimension that the calling copy of a template was loaded for. */
    public static int of(MethodHandles.Lookup copy) {
        try {
            return MethodHandles.classData(copy, ConstantDescs.DEFAULT_NAME, Integer.class);
        } catch (IllegalAccessException e) {
            throw new LinkageError("a template must pass its own lookup", e);
        }
    }

    public T forDimension(int dimension) {
        SoftReference<T> cached = copies.get(dimension);
        T copy = cached == null ? null : cached.get();
        if (copy == null) {
            copy = load(dimension);
            copies.put(dimension, new SoftReference<>(copy));
        }
        return copy;
    }

    private T load(int dimension) {
        try (InputStream in = lookup.lookupClass().getResourceAsStream(template + ".class")) {
            byte[] code = Objects.requireNonNull(in, template).readAllBytes();
            Class<?> copy =
                    lookup.defineHiddenClassWithClassData(code, dimension, true).lookupClass();
            Constructor<?> constructor = copy.getDeclaredConstructor();
            constructor.setAccessible(true);
            return face.cast(constructor.newInstance());
        } catch (IOException | ReflectiveOperationException e) {
            throw new LinkageError("cannot load " + template, e);
        }
    }
}
