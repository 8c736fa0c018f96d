package dev.sluice.cli;

import dev.sluice.cli.flags.SolveFlags;
import dev.sluice.cli.output.JsonLines;
import dev.sluice.cli.output.Presenter;
import dev.sluice.cli.report.Console;
import dev.sluice.cluster.Status;
import dev.sluice.data.table.MatrixMarket;
import dev.sluice.general.Fit;
import dev.sluice.general.Loss;
import dev.sluice.general.Model;
import dev.sluice.general.Sieving;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "fit",
        description =
                "Minimise loss(Ax, y) + ridge/2 |x|^2 + lambda * (the sum of the norms of Bx's blocks), by adaptive sieving.",
        footer = {
            "  sluice fit --map differences.mtx --target y.txt --lambda 1,10,100",
            "  sluice fit --map B.mtx --design A.mtx --target y.txt --loss logistic --block 3 --lambda 1 --json"
        })
final class FitCommand implements Callable<Integer> {
    private enum Kind {
        SQUARES,
        LOGISTIC
    }

    @Spec
    private CommandSpec spec;

    @Option(names = "--map", required = true, paramLabel = "FILE", description = "B, in Matrix Market form.")
    private Path mapFile = Path.of("");

    @Option(
            names = "--target",
            required = true,
            paramLabel = "FILE",
            description = "y, one number on each line, or in Matrix Market form.")
    private Path targetFile = Path.of("");

    @Option(names = "--design", paramLabel = "FILE", description = "A, in Matrix Market form (default: the identity).")
    private @Nullable Path designFile;

    @Option(
            names = "--loss",
            paramLabel = "squares|logistic",
            description = "Logistic needs targets of 1 and -1 (default: squares).")
    private Kind loss = Kind.SQUARES;

    @Option(names = "--ridge", paramLabel = "RHO", description = "The weight of |x|^2 / 2 (default: 0).")
    private double ridge;

    @Option(
            names = "--block",
            paramLabel = "N",
            description = "So many consecutive rows of B are a block (default: 1).")
    private int block = 1;

    @Option(names = "--lambda", required = true, paramLabel = "VALUES", description = "5, or 1,2,5, or start:step:end.")
    private String lambdas = "";

    @Option(names = "--json", description = "Print an object for each lambda, with x.")
    private boolean json;

    @Override
    public Integer call() {
        double[] asked = SolveFlags.parseLambdas(lambdas).stream()
                .mapToDouble(lambda -> lambda)
                .toArray();
        List<Fit> fits = Sieving.path(model(), asked);
        Console console = Console.of(spec);
        if (json) {
            fits.forEach(fit -> JsonLines.print(console.out(), fit));
        } else {
            console.print(
                    "%12s %18s %9s %7s %9s  %s", "lambda", "objective", "residual", "rounds", "variables", "status");
            fits.forEach(fit -> console.print(
                    "%12s %18.10g %9.1e %7d %9d  %s",
                    Presenter.text(fit.lambda()),
                    fit.objective(),
                    fit.residual(),
                    fit.rounds(),
                    fit.reducedSize(),
                    fit.status()));
        }
        return fits.stream().allMatch(fit -> fit.status() == Status.OPTIMAL) ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    private Model model() {
        DMatrixSparseCSC map = MatrixMarket.matrix(mapFile);
        DMatrixSparseCSC design =
                designFile == null ? CommonOps_DSCC.identity(map.numCols) : MatrixMarket.matrix(designFile);
        double[] targets = MatrixMarket.numbers(
                targetFile,
                target -> loss == Kind.SQUARES || Math.abs(target) == 1,
                "1 or -1, as a logistic loss needs");
        if (design.numCols != map.numCols) {
            throw new IllegalArgumentException(
                    designFile + " has " + design.numCols + " columns, but " + mapFile + " has " + map.numCols);
        }
        if (targets.length != design.numRows) {
            throw new IllegalArgumentException(targetFile + " has " + targets.length + " numbers, but "
                    + (designFile == null
                            ? mapFile + " has " + map.numCols + " columns"
                            : designFile + " has " + design.numRows + " rows"));
        }
        if (block < 1 || map.numRows % block != 0) {
            throw new IllegalArgumentException(
                    mapFile + " has " + map.numRows + " rows, which are not blocks of " + block);
        }
        return new Model(
                design, loss == Kind.SQUARES ? Loss.squares(targets) : Loss.logistic(targets), ridge, map, block);
    }
}
