asyncapi: 3.0.0
info:
  title: Sluice
  version: 1.2.0
  description: >-
    Certified convex clustering over Kafka, from the worker's side. Values are Avro: single-object encoding, Confluent
    framing, or on the input topics also bare. Read the outputs with isolation.level=read_committed. The prefix
    "sluice." is the setting topic.prefix.
  license: {name: Apache-2.0}
defaultContentType: application/octet-stream
servers:
  dev: {host: "localhost:9092", protocol: kafka, description: The broker of "sluice dev".}
channels:
  chunks:
    address: sluice.chunks
    description: Batches of points, in chunks. Any key, or none.
    messages:
      DatasetChunk:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema: {$ref: ./DatasetChunk.avsc}
  requests:
    address: sluice.requests
    description: Requests for clusterings. Any key, or none.
    messages:
      LambdaRequest:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema: {$ref: ./LambdaRequest.avsc}
  assignments:
    address: sluice.assignments
    description: Clusterings, in parts, keyed by streamId.
    messages:
      ClusterAssignments:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema: {$ref: ./ClusterAssignments.avsc}
  metrics:
    address: sluice.metrics
    description: The work behind each clustering, keyed by streamId.
    messages:
      SievingMetrics:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema: {$ref: ./SievingMetrics.avsc}
  updates:
    address: sluice.updates
    description: What changed for a standing request, keyed by streamId.
    messages:
      ClusterUpdate:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema: {$ref: ./ClusterUpdate.avsc}
  receipts:
    address: sluice.receipts
    description: One for each batch and request, keyed by streamId. The headers sluice.assign, sluice.lookup and sluice.streams answer requests with assign, lookup and listAfter.
    messages:
      Receipt:
        payload:
          schemaFormat: application/vnd.apache.avro;version=1.9.0
          schema: {$ref: ./Receipt.avsc}
  deadLetters:
    address: sluice.dead-letters
    description: Input that could not be used, as it came, keyed by its topic.
    messages:
      DeadLetter:
        payload: {type: string, format: binary}
        headers:
          type: object
          properties:
            sluice.cause: {type: string, description: What is wrong with it.}
            sluice.topic: {type: string, description: The topic that it came from.}
            sluice.partition: {type: string, description: Its partition there.}
            sluice.offset: {type: string, description: Its offset there.}
            sluice.truncated.from: {type: string, description: Its length if only its first megabyte is here.}
operations:
  receiveChunks:
    action: receive
    channel: {$ref: "#/channels/chunks"}
  receiveRequests:
    action: receive
    channel: {$ref: "#/channels/requests"}
  sendAssignments:
    action: send
    channel: {$ref: "#/channels/assignments"}
  sendMetrics:
    action: send
    channel: {$ref: "#/channels/metrics"}
  sendUpdates:
    action: send
    channel: {$ref: "#/channels/updates"}
  sendReceipts:
    action: send
    channel: {$ref: "#/channels/receipts"}
  sendDeadLetters:
    action: send
    channel: {$ref: "#/channels/deadLetters"}
