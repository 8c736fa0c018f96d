package dev.sluice.data.embed;

import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Starts ONNX Runtime. Left to unpack its own libraries, it leaves a folder behind at each exit, and 20 MB at each kill. */
final class NativeRuntime {
    private static final String FOLDER_PROPERTY = "onnxruntime.native.path";

    private NativeRuntime() {}

    /** Without telemetry. */
    static OrtEnvironment start() throws IOException, OrtException {
        Path folder = Files.createTempDirectory("sluice-onnx");
        List<Path> libraries = Stream.of("onnxruntime", "onnxruntime4j_jni")
                .map(name -> folder.resolve(System.mapLibraryName(name)))
                .toList();
        try {
            for (Path library : libraries) {
                try (InputStream in = resource("ai/onnxruntime/native/" + platform() + "/" + library.getFileName())) {
                    Files.copy(in, library);
                }
            }
            System.setProperty(FOLDER_PROPERTY, folder.toString());
            OrtEnvironment runtime = OrtEnvironment.getEnvironment(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
            runtime.setTelemetry(false);
            return runtime;
        } finally {
            // A loaded library needs no file, but on Windows, where deleting it fails.
            Stream.concat(libraries.stream(), Stream.of(folder))
                    .forEach(path -> path.toFile().delete());
        }
    }

    static InputStream resource(String name) throws FileNotFoundException {
        InputStream in = NativeRuntime.class.getResourceAsStream("/" + name);
        if (in == null) {
            throw new FileNotFoundException(name + " is not on the class path");
        }
        return in;
    }

    private static String platform() {
        String system = System.getProperty("os.name");
        return (system.startsWith("Mac") ? "osx" : system.startsWith("Windows") ? "win" : "linux") + "-"
                + System.getProperty("os.arch").replaceFirst("amd64|x86_64", "x64");
    }
}
