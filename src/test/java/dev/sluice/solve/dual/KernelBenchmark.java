package dev.sluice.solve.dual;

import dev.sluice.cli.demo.HalfMoons;
import dev.sluice.solve.problem.Norm;
import dev.sluice.solve.problem.Problem;
import dev.sluice.testing.Problems;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The sweep kernels beside a plain pass over as much memory. Per nanosecond, "bytes" is GB/s, read plus written. */
@State(Scope.Thread)
@Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class KernelBenchmark {
    /** Points × dimension: one cluster that fits the cache, and a whole graph that does not. */
    @Param({"2000x2", "1000000x2", "2000x3", "100000x10", "5000x784"})
    public String shape;

    private FloatSweeps sweeps;
    private Sweeps.State fastest;
    private Sweeps.State reference;
    private long bytes;
    private float[] first;
    private float[] second;

    @AuxCounters
    @State(Scope.Thread)
    public static class Work {
        public long edges;
        public long bytes;

        @Setup(Level.Iteration)
        public void reset() {
            edges = 0;
            bytes = 0;
        }
    }

    @Setup
    public void load() {
        int dimension = Integer.parseInt(shape.substring(shape.indexOf('x') + 1));
        double[][] moons = HalfMoons.points(Integer.parseInt(shape.substring(0, shape.indexOf('x'))), 1);
        double[][] points = Arrays.stream(moons)
                .map(p ->
                        IntStream.range(0, dimension).mapToDouble(k -> p[k % 2]).toArray())
                .toArray(double[][]::new);
        Problem problem = Problems.of(points, Norm.L2, 1);
        sweeps = Problems.loaded(problem);
        fastest = dimension == 2 ? Problems.load(Sweeps.newPairSweeps(sweeps.block), problem, false) : sweeps;
        reference = Problems.load(new DoubleSweeps(sweeps.block, problem), problem, false);
        // z and the velocity are read and written, and four more words are read for each edge.
        bytes = (long) sweeps.block.edgeCount * (16 * FloatSweeps.width(dimension) + 16);
        first = new float[(int) (bytes / 12)];
        second = new float[first.length];
    }

    @Benchmark
    public void vectorSweep(Work work) {
        fastest.forward(0);
        count(work);
    }

    @Benchmark
    public void scalarSweep(Work work) {
        reference.forward(0);
        count(work);
    }

    @Benchmark
    public void memory(Work work) {
        for (int i = 0; i < first.length; i++) {
            first[i] += second[i];
        }
        work.bytes += bytes;
    }

    private void count(Work work) {
        work.edges += sweeps.block.edgeCount;
        work.bytes += bytes;
    }
}
