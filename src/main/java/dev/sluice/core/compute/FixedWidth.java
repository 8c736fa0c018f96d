package dev.sluice.core.compute;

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
    /** By template, the one dimension that its plain class was loaded for. */
    private static final Map<String, Integer> PLAIN = new ConcurrentHashMap<>();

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
            return copy.lookupClass().isHidden()
                    ? MethodHandles.classData(copy, ConstantDescs.DEFAULT_NAME, Integer.class)
                    : Objects.requireNonNull(PLAIN.get(copy.lookupClass().getName()));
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
            return in == null
                    ? plain(dimension)
                    : instance(lookup.defineHiddenClassWithClassData(in.readAllBytes(), dimension, true)
                            .lookupClass());
        } catch (IOException | IllegalAccessException | UnsupportedOperationException | SecurityException e) {
            return plain(dimension);
        }
    }

    /** Where no copy can be made, the template itself serves the first dimension that is asked for. */
    private T plain(int dimension) {
        String name = lookup.lookupClass().getPackageName() + "." + template;
        int served = PLAIN.computeIfAbsent(name, unused -> dimension);
        if (served != dimension) {
            throw new IllegalStateException(
                    "this JVM cannot define hidden classes, so it can cluster in one dimension alone, and has begun with "
                            + served);
        }
        try {
            return instance(Class.forName(name, true, lookup.lookupClass().getClassLoader()));
        } catch (ClassNotFoundException e) {
            throw new LinkageError("cannot load " + template, e);
        }
    }

    private T instance(Class<?> type) {
        try {
            Constructor<?> constructor = type.getDeclaredConstructor();
            constructor.setAccessible(true);
            return face.cast(constructor.newInstance());
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot load " + template, e);
        }
    }
}
