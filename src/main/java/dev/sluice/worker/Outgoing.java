package dev.sluice.worker;

/** Bytes on their way to a topic. */
@SuppressWarnings("ArrayRecordComponent")
record Outgoing(String topic, byte[] value) {}
