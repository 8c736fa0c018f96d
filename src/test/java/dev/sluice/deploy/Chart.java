package dev.sluice.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.marcnuri.helm.Helm;
import com.marcnuri.helm.TemplateCommand;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The chart as real Helm renders it, parsed strictly into the Kubernetes model. */
record Chart(List<HasMetadata> resources) {
    static final Path FOLDER = Path.of("helm", "sluice");

    /** helm-java leaves hooks out of what it renders, so in this copy the test pod is a plain pod. */
    private static final Path COPY = copyWithoutHooks();

    static TemplateCommand template(String valuesFile) {
        TemplateCommand command = new Helm(COPY).template().withName("test").withNamespace("data");
        return valuesFile.isEmpty() ? command : command.withValuesFile(values(valuesFile));
    }

    /** One of the chart's examples, or of the tests' own. */
    static Path values(String name) {
        Path example = FOLDER.resolve("examples").resolve(name);
        return Files.exists(example) ? example : Path.of("src", "test", "resources", "helm", name);
    }

    static Chart parse(String yaml) throws IOException {
        KubernetesSerialization kubernetes = new KubernetesSerialization();
        List<HasMetadata> resources = new ArrayList<>();
        for (JsonNode document : new YAMLMapper()
                .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(yaml)
                .readAll()) {
            if (document.isObject()) {
                HasMetadata resource = kubernetes.unmarshal(document.toString());
                assertNothingUnknown(resource);
                resources.add(resource);
            }
        }
        return new Chart(resources);
    }

    <T> T one(Class<T> type) {
        return resources.stream()
                .filter(type::isInstance)
                .map(type::cast)
                .findFirst()
                .orElseThrow();
    }

    /** The spec of a custom resource. */
    JsonNode spec(String kind) {
        return resources.stream()
                .filter(resource -> resource.getKind().equals(kind))
                .map(resource ->
                        new ObjectMapper().<JsonNode>valueToTree(((GenericKubernetesResource) resource).get("spec")))
                .findFirst()
                .orElseThrow();
    }

    private static Path copyWithoutHooks() {
        Path copy = Path.of("target", "chart-" + ProcessHandle.current().pid());
        try (Stream<Path> files = Files.walk(FOLDER)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Path target = copy.resolve(FOLDER.relativize(file));
                Files.createDirectories(target.getParent());
                Files.writeString(target, Files.readString(file).replace("helm.sh/hook: test", "hook: test"));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return copy;
    }

    /** The model keeps a field that it does not know, or that has the wrong type, among the additional properties. */
    private static void assertNothingUnknown(Object value) {
        if (value instanceof Collection<?> items) {
            items.forEach(Chart::assertNothingUnknown);
        } else if (value != null
                && value.getClass().getName().startsWith("io.fabric8")
                && !(value instanceof GenericKubernetesResource)) {
            for (java.lang.reflect.Method getter : value.getClass().getDeclaredMethods()) {
                if (getter.getName().startsWith("get") && getter.getParameterCount() == 0 && getter.canAccess(value)) {
                    try {
                        Object field = getter.invoke(value);
                        if (getter.getName().equals("getAdditionalProperties")) {
                            assertThat((Map<?, ?>) field)
                                    .as("unknown fields of " + value.getClass().getSimpleName())
                                    .isEmpty();
                        }
                        assertNothingUnknown(field);
                    } catch (ReflectiveOperationException e) {
                        throw new LinkageError(getter.getName(), e);
                    }
                }
            }
        }
    }

    /** The one in pom.xml. */
    static String version() {
        try {
            return Pattern.compile("(?m)^  <version>(.*)</version>")
                    .matcher(Files.readString(Path.of("pom.xml")))
                    .results()
                    .findFirst()
                    .orElseThrow()
                    .group(1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
