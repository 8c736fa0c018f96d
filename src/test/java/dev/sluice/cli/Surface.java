package dev.sluice.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.sluice.cli.output.JsonLines;
import dev.sluice.cluster.Clustering;
import dev.sluice.core.graph.Labelled;
import dev.sluice.groups.engine.EngineOwner;
import dev.sluice.kafka.config.Setting;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.protocol.Details;
import dev.sluice.kafka.worker.Worker;
import dev.sluice.testing.Http;
import dev.sluice.testing.TestKafka;
import dev.sluice.wire.Assigned;
import dev.sluice.wire.ClusterEvent;
import dev.sluice.wire.ClusterUpdate;
import dev.sluice.wire.EventKind;
import dev.sluice.wire.Findings;
import dev.sluice.wire.SolveStatus;
import dev.sluice.wire.Topics;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * What programs can depend on, one fact a line. A compatible change only adds lines. It describes the classes on its
 * class path, and the chart and schemas in the given checkout, so it can describe a release too.
 */
public final class Surface {
    private final SortedSet<String> facts = new TreeSet<>();

    private Surface() {}

    /** The arguments are a checkout and the file to write. */
    public static void main(String[] args) throws Exception {
        Files.write(Path.of(args[1]), of(Path.of(args[0]), Files.createTempDirectory("surface")));
        System.exit(0);
    }

    static SortedSet<String> of(Path checkout, Path scratch) throws Exception {
        Surface surface = new Surface();
        surface.classes();
        surface.command("sluice", Main.commands());
        surface.jsonKeys(scratch);
        surface.worker(scratch);
        for (Setting setting : Setting.values()) {
            surface.facts.add("setting " + setting.key() + "=" + new Settings(Map.of()).text(setting));
        }
        new Topics(Topics.DEFAULT_PREFIX).all().forEach(topic -> surface.facts.add("topic " + topic));
        surface.keys(
                "chart ",
                new YAMLMapper()
                        .readTree(checkout.resolve("helm/sluice/values.yaml").toFile()));
        try (Stream<Path> files = Files.walk(checkout.resolve("schemas/history"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                surface.facts.add("schema %s %016x"
                        .formatted(
                                checkout.relativize(file),
                                SchemaNormalization.parsingFingerprint64(new Schema.Parser().parse(file.toFile()))));
            }
        }
        return surface.facts;
    }

    /** Labelled and EngineOwner have no member that a user can reach. */
    private static Class<?> knownSuperclass(Class<?> type) {
        return type.getSuperclass() == Labelled.class || type.getSuperclass() == EngineOwner.class
                ? Object.class
                : type.getSuperclass();
    }

    private void classes() {
        for (var found : new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.sluice.cluster", "dev.sluice.wire", "dev.sluice.client", "dev.sluice.general")) {
            Class<?> type = found.reflect();
            if (Modifier.isPublic(type.getModifiers())
                    && Modifier.isPublic(type.getNestHost().getModifiers())) {
                Stream.of(
                                Stream.of(type.toGenericString() + " extends " + knownSuperclass(type)),
                                Arrays.stream(type.getInterfaces()).map(face -> type + " implements " + face),
                                Arrays.stream(type.getConstructors()).map(Constructor::toGenericString),
                                Arrays.stream(type.getDeclaredFields()).map(Field::toGenericString),
                                Arrays.stream(type.getDeclaredMethods())
                                        .filter(method -> !method.isSynthetic())
                                        .map(Method::toGenericString))
                        .flatMap(lines -> lines)
                        .filter(line -> line.startsWith("public ") || line.startsWith("class "))
                        .forEach(line ->
                                facts.add("java " + line.replaceAll("^public |java\\.lang\\.|dev\\.sluice\\.", "")));
            }
        }
    }

    private void command(String name, CommandLine command) {
        for (ArgSpec arg : command.getCommandSpec().args()) {
            String rest = " takes " + arg.arity() + (arg.required() ? ", required" : ", default " + arg.initialValue());
            for (String flag : arg instanceof OptionSpec option ? option.names() : new String[] {arg.paramLabel()}) {
                facts.add("flag " + name + " " + flag + rest);
                Class<?> type = arg.auxiliaryTypes()[0];
                for (Object choice : type.isEnum() ? type.getEnumConstants() : new Object[0]) {
                    facts.add("flag " + name + " " + flag + " accepts " + choice);
                }
            }
        }
        command.getSubcommands().forEach((child, line) -> command(name + " " + child, line));
    }

    private void jsonKeys(Path scratch) throws IOException {
        StringWriter result = new StringWriter();
        Path data = Files.writeString(scratch.resolve("data.csv"), "0,0\n0,1\n5,5\n");
        Main.run(
                new PrintWriter(result),
                new PrintWriter(new StringWriter()),
                "cluster",
                data.toString(),
                "--lambda=1",
                "--json");
        keys("json cluster ", new ObjectMapper().readTree(result.toString()));
        StringWriter found = new StringWriter();
        Main.run(new PrintWriter(found), new PrintWriter(new StringWriter()), "find", "examples/shops.csv", "--json");
        keys("json find ", new ObjectMapper().readTree(found.toString()));
        StringWriter assigned = new StringWriter();
        JsonLines.print(
                new PrintWriter(assigned),
                List.of("a"),
                new long[] {1},
                List.of(0.5),
                new Details(List.of("a"), List.of(0.5)));
        keys("json assign ", new ObjectMapper().readTree(assigned.toString()));
        Findings findings = new Findings(
                List.of(1), List.of(new Clustering.Alternative(2, 1)), List.of(new Findings.Column("x", 0, 1)));
        keys("json " + Findings.HEADER + " ", new ObjectMapper().readTree(findings.toHeader()));
        keys(
                "json " + Assigned.HEADER + " ",
                new ObjectMapper().readTree(new Assigned(List.of(1L), List.of(0.5)).toHeader()));
        StringWriter update = new StringWriter();
        JsonLines.print(
                new PrintWriter(update),
                new ClusterUpdate(
                        "s",
                        "r",
                        1L,
                        true,
                        null,
                        0,
                        1,
                        1L,
                        1.0,
                        SolveStatus.OPTIMAL,
                        0.0,
                        List.of(new ClusterEvent(EventKind.SPLIT, 1L, 0L)),
                        List.of("a"),
                        List.of(1L),
                        List.of("b")));
        keys("json watch ", new ObjectMapper().readTree(update.toString()));
    }

    private void worker(Path scratch) throws Exception {
        try (Worker worker = TestKafka.startWorker(TestKafka.settings(scratch, "partitions", "1"))) {
            for (String route : List.of("/metrics", "/healthz", "/livez", "/readyz")) {
                facts.add("route " + route + " " + Http.status(worker.httpPort(), route));
            }
            Http.body(worker.httpPort(), "/metrics")
                    .lines()
                    .filter(line -> line.matches("(# TYPE )?sluice_.*"))
                    .forEach(line -> facts.add("metric "
                            + (line.startsWith("#")
                                    ? line.substring(7)
                                    : line.replaceAll("le=\"[^\"]*\"| \\S+$", ""))));
        }
    }

    private void keys(String path, JsonNode node) {
        node.properties().forEach(entry -> {
            facts.add(path + entry.getKey() + " " + entry.getValue().getNodeType());
            keys(
                    path + entry.getKey() + ".",
                    entry.getValue().isArray() ? entry.getValue().path(0) : entry.getValue());
        });
    }
}
