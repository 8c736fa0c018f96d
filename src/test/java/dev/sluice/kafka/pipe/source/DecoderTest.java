package dev.sluice.kafka.pipe.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.data.formats.Moment;
import dev.sluice.wire.Codec;
import java.math.BigDecimal;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecoderTest {
    private final Decoder decoder = new Decoder(new Codec(), Set.of("after.body", "source.ts_ms"), Set.of());

    @Test
    void connectsTypesAreTheirValues() {
        assertThat(value("""
                {"schema":{"type":"struct","fields":[
                  {"field":"price","type":"bytes","name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"2"}},
                  {"field":"any","type":"struct","name":"io.debezium.data.VariableScaleDecimal",
                   "fields":[{"field":"scale","type":"int32"},{"field":"value","type":"bytes"}]},
                  {"field":"day","type":"int32","name":"io.debezium.time.Date"},
                  {"field":"at","type":"int64","name":"io.debezium.time.MicroTimestamp"}]},
                 "payload":{"price":"Jw8=","any":{"scale":1,"value":"/w=="},"day":19723,"at":1704067200000000}}""").fields())
                .isEqualTo(Map.of(
                        "price",
                        new BigDecimal("99.99"),
                        "any",
                        new BigDecimal("-0.1"),
                        "day",
                        "2024-01-01",
                        "at",
                        "2024-01-01T00:00:00Z"));
        assertThat(value("{\"schema\":null,\"payload\":null}").fields()).isNull();
    }

    @Test
    void aChangeEventIsItsRow() {
        assertThat(value("""
                {"op":"u","source":{"ts_ms":5},"before":{"id":1,"body":"as it was"},"after":{"id":1,"body":"__debezium_unavailable_value"}}""").fields()).isEqualTo(Map.of("id", 1, "after.body", "as it was", "source.ts_ms", 5));
        Decoder.Value deleted = value("{\"op\":\"d\",\"source\":{},\"before\":{\"id\":1},\"after\":null}");
        assertThat(deleted.fields()).isNull();
        assertThat(deleted.before()).isEqualTo(Map.of("id", 1));
        assertThatThrownBy(() -> value("{\"op\":\"t\",\"source\":{},\"before\":null}"))
                .hasMessageContaining("truncated");
    }

    @Test
    void thePlaceholderIsKnownInEachOfItsForms() {
        byte[] bytes = "__debezium_unavailable_value".getBytes(UTF_8);
        assertThat(List.of(
                        Base64.getEncoder().encodeToString(bytes),
                        List.of("__debezium_unavailable_value"),
                        IntStream.range(0, bytes.length)
                                .mapToObj(at -> (double) bytes[at])
                                .toList()))
                .allMatch(Envelope::isUnavailable);
        assertThat(Envelope.isUnavailable("unavailable")).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "19723",
        "1704067200",
        "1704067200000",
        "1704067200000000",
        "1704067200000000000",
        "1.7040672E9",
        "2024-01-01T01:00:00+01:00"
    })
    void aTimeIsReadInAnyUnit(String cell) {
        assertThat(Moment.millis(cell)).hasValue(1_704_067_200_000L);
    }

    private Decoder.Value value(String json) {
        return decoder.value(new ConsumerRecord<>("t", 0, 0, null, json.getBytes(UTF_8)));
    }
}
