package dev.sluice.general;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.sluice.cluster.Status;
import dev.sluice.data.table.MatrixMarket;
import dev.sluice.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The optima that a conic solver found for the same models. */
@Tag("slow")
class GeneralReferenceTest {
    @Test
    void itReachesTheReferenceOptima() throws IOException {
        for (String line : Files.readAllLines(Samples.shared("general/optima.csv")).stream()
                .skip(1)
                .toList()) {
            String[] cells = line.split(",", -1);
            Path folder = Samples.shared("general/" + cells[0]);
            DMatrixSparseCSC map = MatrixMarket.matrix(folder.resolve("map.mtx"));
            double[] targets = MatrixMarket.numbers(folder.resolve("target.txt"), target -> true, "");
            Model model = new Model(
                    Files.exists(folder.resolve("design.mtx"))
                            ? MatrixMarket.matrix(folder.resolve("design.mtx"))
                            : CommonOps_DSCC.identity(map.numCols),
                    cells[1].equals("squares") ? Loss.squares(targets) : Loss.logistic(targets),
                    Double.parseDouble(cells[2]),
                    map,
                    Integer.parseInt(cells[3]));

            Fit fit = Sieving.path(model, Double.parseDouble(cells[4])).get(0);

            assertThat(fit.status()).as(line).isEqualTo(Status.OPTIMAL);
            assertThat(fit.objective()).as(line).isCloseTo(Double.parseDouble(cells[5]), withinPercentage(1e-4));
        }
    }
}
