package dev.sluice.core.compute;

/** Whole-array arithmetic, in loops that the JIT vectorises. */
public final class Vectors {
    private Vectors() {}

    public static double dot(double[] x, double[] y) {
        // Four sums, because the JIT may not reorder one.
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int i = 0;
        for (; i + 3 < x.length; i += 4) {
            s0 += x[i] * y[i];
            s1 += x[i + 1] * y[i + 1];
            s2 += x[i + 2] * y[i + 2];
            s3 += x[i + 3] * y[i + 3];
        }
        for (; i < x.length; i++) {
            s0 += x[i] * y[i];
        }
        return (s0 + s1) + (s2 + s3);
    }

    /** y ← y + a·x. */
    public static void add(double a, double[] x, double[] y) {
        for (int i = 0; i < x.length; i++) {
            y[i] += a * x[i];
        }
    }

    /** y ← y + a·x, as far as y reaches. */
    public static void add(float a, float[] x, float[] y) {
        for (int i = 0; i < y.length; i++) {
            y[i] += a * x[i];
        }
    }

    public static double dot(float[] x, float[] y) {
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
            sum += (double) x[i] * y[i];
        }
        return sum;
    }

    /** A new vector of length 1, or of zeros if x has no direction. */
    public static float[] direction(float[] x) {
        float[] unit = new float[x.length];
        double length = Math.sqrt(dot(x, x));
        for (int i = 0; length > 0 && i < x.length; i++) {
            unit[i] = (float) (x[i] / length);
        }
        return unit;
    }

    /** out ← a·x + b·y, as far as all three reach; out may be x or y. */
    public static void combine(double a, double[] x, double b, double[] y, double[] out) {
        int length = Math.min(out.length, Math.min(x.length, y.length));
        for (int i = 0; i < length; i++) {
            out[i] = a * x[i] + b * y[i];
        }
    }

    public static void scale(double a, double[] x) {
        for (int i = 0; i < x.length; i++) {
            x[i] *= a;
        }
    }
}
