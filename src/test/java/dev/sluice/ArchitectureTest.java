package dev.sluice;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class ArchitectureTest {
    private static final List<String> LAYERS = List.of(
            "core",
            "neighbors",
            "solve",
            "groups",
            "cluster",
            "general",
            "data",
            "wire",
            "client",
            "kafka",
            "cli",
            "bench");
    /** The one exception to the order: the public messages and client stand on it. */
    private static final String PROTOCOL = "dev.sluice.kafka.protocol";

    private static final JavaClasses MAIN = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.sluice");

    @Test
    void eachTopPackageUsesOnlyThoseBeforeIt() {
        for (int layer = 0; layer + 1 < LAYERS.size(); layer++) {
            var later = resideInAnyPackage(trees(LAYERS.subList(layer + 1, LAYERS.size())));
            boolean onProtocol = List.of("wire", "client").contains(LAYERS.get(layer));
            noClasses()
                    .that()
                    .resideInAnyPackage(trees(List.of(LAYERS.get(layer))))
                    .should()
                    .dependOnClassesThat(onProtocol ? later.and(not(resideInAPackage(PROTOCOL))) : later)
                    .check(MAIN);
        }
        assertThat(MAIN).allMatch(resideInAnyPackage(trees(LAYERS)));
    }

    @Test
    void thePackagesWithinATopOneHaveNoCycle() {
        for (String top : LAYERS) {
            slices().matching("dev.sluice." + top + ".(**)")
                    .should()
                    .beFreeOfCycles()
                    .allowEmptyShould(true)
                    .check(MAIN);
        }
    }

    @Test
    void onlyTheClientTheServicesAndTheirCommandsKnowKafka() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        trees(List.of("client", "kafka.protocol", "kafka.worker", "kafka.pipe", "cli.demo", "bench")))
                .and()
                .resideOutsideOfPackage("dev.sluice.cli")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.kafka..", "kafka..")
                .check(MAIN);
    }

    @Test
    void thePublicPackagesNeedNoOptionalDependency() {
        List<String> library = new ArrayList<>(LAYERS.subList(0, LAYERS.indexOf("client") + 1));
        library.set(library.indexOf("data"), "kafka.protocol");
        noClasses()
                .that()
                .resideInAnyPackage(trees(library))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "dev.sluice.data..",
                        "dev.sluice.kafka.worker..",
                        "org.apache.kafka.streams..",
                        "io.micrometer..",
                        "ch.qos..",
                        "picocli..")
                .check(MAIN);
    }

    @Test
    void publicSignaturesShowNoInternalType() {
        List<String> open = Stream.of("cluster", "general", "wire", "client")
                .map(name -> "dev.sluice." + name)
                .toList();
        assertThat(MAIN.stream()
                        .filter(type -> open.contains(type.getPackageName())
                                && type.getModifiers().contains(JavaModifier.PUBLIC))
                        .flatMap(type -> type.getMembers().stream())
                        .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                        .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                        .map(type -> type.getPackageName())
                        .filter(name -> name.startsWith("dev.sluice")))
                .isNotEmpty()
                .isSubsetOf(open);
    }

    @Test
    void clusteringNeedsNeitherKafkaNorAvro() {
        noClasses()
                .that()
                .resideInAnyPackage(trees(LAYERS.subList(0, LAYERS.indexOf("general") + 1)))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache..", "com.fasterxml..")
                .check(MAIN);
    }

    /** A wrong name in a flag of the JVM is ignored, and only costs speed. */
    @Test
    void theClassesThatTheLauncherNamesAreThere() throws IOException {
        assertThat(found("dev\\.sluice\\.([a-z.]+[A-Z]\\w*)", Files.readString(Path.of("sluice"))))
                .contains("cli.Main", "solve.dual.RowSweep")
                .allMatch(name -> MAIN.contain("dev.sluice." + name));
    }

    @Test
    void theClassesThatTheCodeNamesInStringsAreThere() throws IOException {
        List<String> named = new ArrayList<>();
        try (Stream<Path> files = Files.walk(Path.of("src/main"))) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".java")).toList()) {
                String source = Files.readString(file);
                String own = found("package ([\\w.]+);", source).get(0) + ".";
                found("new FixedWidth<>\\([^;\"]*\"(\\w+)\"", source).forEach(name -> named.add(own + name));
                found("(?:getPackageName\\(\\) \\+ \"\\.|VectorApi\\.kernel\\(\")(\\w+)\"", source)
                        .forEach(name -> named.add(own + name));
                named.addAll(found("forName\\(\"(dev\\.sluice[\\w.]+)\"", source));
            }
        }
        assertThat(named)
                .contains(
                        "dev.sluice.solve.dual.RowSweep",
                        "dev.sluice.solve.dual.PairSweeps",
                        "dev.sluice.core.compute.VectorTile")
                .isSubsetOf(MAIN.stream().map(JavaClass::getName).toList());
    }

    private static List<String> found(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    private static String[] trees(List<String> names) {
        return names.stream().map(name -> "dev.sluice." + name + "..").toArray(String[]::new);
    }
}
