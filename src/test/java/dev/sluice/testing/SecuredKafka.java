package dev.sluice.testing;

import static org.awaitility.Awaitility.await;

import dev.sluice.cli.EmbeddedBroker;
import dev.sluice.wire.Topics;
import dev.sluice.worker.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;

/** A broker that asks for TLS and SCRAM, and allows exactly what the table of ACLs in docs/operations.md lists. */
public final class SecuredKafka implements AutoCloseable {
    public static final String PASSWORD = "s3cr\"et\\pass";

    public final Path certificate;
    public final String servers = "127.0.0.1:" + EmbeddedBroker.freePort(0);

    private final EmbeddedBroker broker;

    public SecuredKafka(Path folder) throws Exception {
        certificate = folder.resolve("ca.crt");
        String keys = folder.resolve("broker.p12").toString();
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        Processes.output(new ProcessBuilder(
                keytool,
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=broker",
                "-ext",
                "SAN=ip:127.0.0.1",
                "-keystore",
                keys,
                "-storepass",
                "changeit"));
        Processes.output(new ProcessBuilder(
                keytool,
                "-exportcert",
                "-rfc",
                "-keystore",
                keys,
                "-storepass",
                "changeit",
                "-file",
                certificate.toString()));
        int inside = EmbeddedBroker.freePort(0);
        String controller = "127.0.0.1:" + EmbeddedBroker.freePort(0);
        broker = EmbeddedBroker.start(
                folder.resolve("kafka"),
                inside,
                Map.of(
                        "listeners",
                                "CLIENT://127.0.0.1:" + inside + ",SECURE://" + servers + ",CONTROLLER://" + controller,
                        "controller.quorum.voters", "1@" + controller,
                        "listener.security.protocol.map", "CLIENT:PLAINTEXT,SECURE:SASL_SSL,CONTROLLER:PLAINTEXT",
                        "sasl.enabled.mechanisms", "SCRAM-SHA-512",
                        "listener.name.secure.scram-sha-512.sasl.jaas.config",
                                "org.apache.kafka.common.security.scram.ScramLoginModule required;",
                        "ssl.keystore.location", keys,
                        "ssl.keystore.password", "changeit",
                        "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                        "super.users", "User:ANONYMOUS"),
                Stream.of("worker", "client", "nobody")
                        .map(user -> "SCRAM-SHA-512=[name=" + user + ",password=" + PASSWORD + "]")
                        .toList());
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()))) {
            admin.createTopics(new Topics(Topics.DEFAULT_PREFIX)
                            .all().stream()
                                    .map(name -> new NewTopic(name, 2, (short) 1))
                                    .toList())
                    .all()
                    .get();
            List<AclBinding> acls = documentedAcls();
            admin.createAcls(acls).all().get();
            await().until(() ->
                    admin.describeAcls(AclBindingFilter.ANY).values().get().size() == acls.size());
        }
    }

    public Settings settings(String user, String password) {
        return new Settings(Map.of(
                "bootstrap.servers",
                servers,
                "sasl.username",
                user,
                "sasl.password",
                password,
                "kafka.ssl.truststore.type",
                "PEM",
                "kafka.ssl.truststore.location",
                certificate.toString()));
    }

    @Override
    public void close() {
        broker.close();
    }

    private static List<AclBinding> documentedAcls() throws IOException {
        Matcher row = Pattern.compile("(?m)^\\| (worker|client) \\| ([a-z ]+) \\| (`.*`) \\| ([A-Za-z, ]+) \\|")
                .matcher(Files.readString(Path.of("docs", "operations.md")));
        List<AclBinding> acls = new ArrayList<>();
        while (row.find()) {
            for (String name : row.group(3).replace("`", "").split(", ", -1)) {
                ResourcePattern resource = new ResourcePattern(
                        ResourceType.fromString(row.group(2).replace(' ', '_')),
                        name.replace("*", ""),
                        name.endsWith("*") ? PatternType.PREFIXED : PatternType.LITERAL);
                for (String operation : row.group(4).split(", ", -1)) {
                    acls.add(new AclBinding(
                            resource,
                            new AccessControlEntry(
                                    "User:" + row.group(1),
                                    "*",
                                    AclOperation.fromString(operation.replaceAll("(?<=.)([A-Z])", "_$1")),
                                    AclPermissionType.ALLOW)));
                }
            }
        }
        return acls;
    }
}
