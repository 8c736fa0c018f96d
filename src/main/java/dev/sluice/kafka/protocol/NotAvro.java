package dev.sluice.kafka.protocol;

/** A value in a registry's framing whose schema is of another type, such as JSON or PROTOBUF, without that framing. */
@SuppressWarnings("ArrayRecordComponent")
public record NotAvro(String type, byte[] body) {}
