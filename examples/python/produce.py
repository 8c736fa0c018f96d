"""Sends three blobs in three chunks, and asks for three clusters. Usage: produce.py BROKERS STREAM"""

import random
import sys
import uuid

from confluent_kafka import Producer

from messages import encode

CENTRES = [(0.0, 0.0), (5.0, 0.0), (0.0, 5.0)]


def main(brokers: str, stream: str) -> None:
    errors: list[object] = []
    producer = Producer({"bootstrap.servers": brokers, "on_delivery": lambda error, _: error and errors.append(error)})
    batch = str(uuid.uuid4())
    for index, centre in enumerate(CENTRES):
        points = [{"id": f"{index}-{i}", "values": [random.gauss(x, 0.4) for x in centre]} for i in range(100)]
        # Without a "mode" a chunk is a REPLACE, which drops all other points. Send single events with "UPSERT".
        chunk = {"streamId": stream, "batchId": batch, "index": index, "count": len(CENTRES), "points": points}
        producer.produce("sluice.chunks", encode("DatasetChunk", chunk), key=stream)
    request = {"streamId": stream, "requestId": str(uuid.uuid4()), "clusters": 3, "afterBatch": batch}
    producer.produce("sluice.requests", encode("LambdaRequest", request), key=stream)
    if producer.flush(10) or errors:
        sys.exit(f"not delivered to {brokers}: {errors or 'no broker answers'}")
    print(request["requestId"])


if __name__ == "__main__":
    main(*sys.argv[1:])
