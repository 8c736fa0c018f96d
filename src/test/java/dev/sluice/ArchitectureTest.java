package dev.sluice;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class ArchitectureTest {
    private static final List<String> LAYERS = List.of(
            "compute",
            "graph",
            "neighbors",
            "living",
            "wide",
            "problem",
            "linear",
            "flow",
            "solver",
            "sieve",
            "live",
            "find",
            "follow",
            "search",
            "cluster",
            "general",
            "stream",
            "describe",
            "net",
            "wire",
            "chunk",
            "client",
            "config",
            "worker.input",
            "worker.state",
            "worker.health",
            "worker.shared",
            "worker.task",
            "worker",
            "format",
            "container",
            "table",
            "prepare",
            "pipe",
            "report",
            "local",
            "bench",
            "cli.flags",
            "cli.output",
            "cli");
    private static final JavaClasses MAIN = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.sluice");

    @Test
    void eachPackageUsesOnlyThoseAboveIt() {
        for (int layer = 0; layer + 1 < LAYERS.size(); layer++) {
            noClasses()
                    .that()
                    .resideInAPackage("dev.sluice." + LAYERS.get(layer))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(LAYERS.subList(layer + 1, LAYERS.size())))
                    .check(MAIN);
        }
        assertThat(MAIN).allSatisfy(type -> assertThat(type.getPackageName()).isIn((Object[]) packages(LAYERS)));
    }

    @Test
    void onlyTheWorkerTheClientAndTheCommandsKnowKafka() {
        noClasses()
                .that()
                .resideOutsideOfPackages(packages(List.of("worker..", "client", "pipe", "local", "bench", "cli..")))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.kafka..", "kafka..")
                .check(MAIN);
    }

    @Test
    void thePublicPackagesNeedNoOptionalDependency() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(LAYERS.subList(0, LAYERS.indexOf("client") + 1)))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "dev.sluice.worker", "org.apache.kafka.streams..", "io.micrometer..", "ch.qos..", "picocli..")
                .check(MAIN);
    }

    @Test
    void publicSignaturesShowNoInternalType() {
        List<String> open = List.of(packages(List.of("cluster", "general", "wire", "client")));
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
                .resideInAnyPackage(packages(LAYERS.subList(0, LAYERS.indexOf("cluster") + 1)))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache..", "com.fasterxml..")
                .check(MAIN);
    }

    private static String[] packages(List<String> names) {
        return names.stream().map(name -> "dev.sluice." + name).toArray(String[]::new);
    }

    @Test
    void noPackageHasMoreThanTwentyFiles() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("src", "main", "java"))) {
            assertThat(files.filter(file -> file.toString().matches(".*/[A-Z]\\w*\\.java"))
                            .collect(Collectors.groupingBy(Path::getParent, Collectors.counting())))
                    .allSatisfy((folder, count) ->
                            assertThat(count).as(folder.toString()).isLessThanOrEqualTo(20));
        }
    }
}
