package dev.sluice.testing;

import static org.awaitility.Awaitility.await;

import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.kafka.config.Settings;
import dev.sluice.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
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

/** A broker that asks for TLS and a login, and allows exactly what the table of ACLs in docs/operations.md lists. */
public final class SecuredKafka implements AutoCloseable {
    public static final String PASSWORD = "s3cr\"et\\pass";

    /** Kafka's own unsigned tokens. */
    public static final String TOKEN_LOGIN =
            "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub=\"worker\";";

    public final Path certificate;
    /** For SCRAM, PLAIN and OAUTHBEARER. */
    public final String servers = "127.0.0.1:" + EmbeddedBroker.freePort(0);

    public final String mutualTlsServers = "127.0.0.1:" + EmbeddedBroker.freePort(0);
    /** The user "worker", as PEM. */
    public final String clientCertificate;

    public final String clientKey;
    private final EmbeddedBroker broker;

    public SecuredKafka(Path folder) throws Exception {
        String keys = folder.resolve("broker.p12").toString();
        certificate = Files.writeString(
                folder.resolve("ca.crt"),
                pem(
                        "CERTIFICATE",
                        keyPair(folder, "broker").getCertificate("mykey").getEncoded()));
        KeyStore client = keyPair(folder, "worker");
        clientCertificate = pem("CERTIFICATE", client.getCertificate("mykey").getEncoded());
        clientKey = pem(
                "PRIVATE KEY", client.getKey("mykey", "changeit".toCharArray()).getEncoded());
        int inside = EmbeddedBroker.freePort(0);
        String controller = "127.0.0.1:" + EmbeddedBroker.freePort(0);
        broker = EmbeddedBroker.start(
                folder.resolve("kafka"),
                inside,
                Map.ofEntries(
                        Map.entry(
                                "listeners",
                                "CLIENT://127.0.0.1:" + inside + ",SECURE://" + servers + ",MUTUAL://"
                                        + mutualTlsServers + ",CONTROLLER://" + controller),
                        Map.entry("controller.quorum.voters", "1@" + controller),
                        Map.entry(
                                "listener.security.protocol.map",
                                "CLIENT:PLAINTEXT,SECURE:SASL_SSL,MUTUAL:SSL,CONTROLLER:PLAINTEXT"),
                        Map.entry("sasl.enabled.mechanisms", "SCRAM-SHA-512,PLAIN,OAUTHBEARER"),
                        Map.entry(
                                "listener.name.secure.scram-sha-512.sasl.jaas.config",
                                "org.apache.kafka.common.security.scram.ScramLoginModule required;"),
                        Map.entry(
                                "listener.name.secure.plain.sasl.jaas.config",
                                "org.apache.kafka.common.security.plain.PlainLoginModule required user_worker=\"s3cret\";"),
                        Map.entry("listener.name.secure.oauthbearer.sasl.jaas.config", TOKEN_LOGIN),
                        Map.entry("listener.name.mutual.ssl.client.auth", "required"),
                        Map.entry("listener.name.mutual.ssl.truststore.type", "PEM"),
                        Map.entry("listener.name.mutual.ssl.truststore.certificates", clientCertificate),
                        Map.entry("ssl.principal.mapping.rules", "RULE:^CN=(.*)$/$1/"),
                        Map.entry("ssl.keystore.location", keys),
                        Map.entry("ssl.keystore.password", "changeit"),
                        Map.entry("authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer"),
                        Map.entry("super.users", "User:ANONYMOUS")),
                Stream.of("worker", "client", "pipe", "nobody")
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

    /** For a user who may do anything. */
    public Settings unrestricted() {
        return new Settings(Map.of("bootstrap.servers", broker.bootstrapServers()));
    }

    @Override
    public void close() {
        broker.close();
    }

    private static List<AclBinding> documentedAcls() throws IOException {
        Matcher row = Pattern.compile("(?m)^\\| (worker|client|pipe) \\| ([a-z ]+) \\| (`.*`) \\| ([A-Za-z, ]+) \\|")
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

    private static KeyStore keyPair(Path folder, String name) throws Exception {
        Path file = folder.resolve(name + ".p12");
        Processes.output(new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=" + name,
                "-ext",
                "SAN=ip:127.0.0.1",
                "-keystore",
                file.toString(),
                "-storepass",
                "changeit"));
        return KeyStore.getInstance(file.toFile(), "changeit".toCharArray());
    }

    private static String pem(String kind, byte[] bytes) {
        return "-----BEGIN %s-----\n%s\n-----END %1$s-----\n"
                .formatted(kind, Base64.getMimeEncoder().encodeToString(bytes));
    }
}
