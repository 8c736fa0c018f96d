# Build from the repository's root: docker build -f docker/Dockerfile -t sluice:$(.ci/version) .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn --batch-mode --quiet -Dquick -Dmaven.test.skip -Dspotless.check.skip package \
    && mkdir -p /opt/sluice /volume/sluice && chmod 775 /volume/sluice \
    && tar -xzf target/launcher/sluice-*.tar.gz -C /opt/sluice --strip-components=1

# jlink, because the module list is then ours: the vector module must be in it.
RUN jlink --output /opt/jre --strip-debug --no-header-files --no-man-pages --add-modules \
    java.se,jdk.incubator.vector,jdk.httpserver,jdk.unsupported,jdk.management,jdk.crypto.ec,jdk.charsets,jdk.security.auth,jdk.security.jgss,jdk.naming.dns

FROM ubuntu:24.04
COPY --from=build /opt/jre /opt/jre
COPY --from=build /opt/sluice /opt/sluice
# OpenShift runs the image as any user of group 0.
COPY --from=build --chown=10001:0 /volume /var/lib
# The launcher turns the vector module on, and gives the heap 70% of the container's memory.
ENV JAVA_HOME=/opt/jre \
    LANG=C.UTF-8 \
    SLUICE_HTTP_HOST=0.0.0.0 \
    SLUICE_STATE_DIR=/var/lib/sluice/state
# The launcher makes its class-data archive on the first start, and later the image is read-only.
RUN /opt/jre/bin/java -Xshare:dump >/dev/null && /opt/sluice/sluice --version
USER 10001:10001
# The worker writes only here and in /tmp, where the native libraries of RocksDB and ONNX Runtime must be allowed to execute.
VOLUME /var/lib/sluice
EXPOSE 8080
ENTRYPOINT ["/opt/sluice/sluice"]
CMD ["worker"]
