"""Prints the first result of a request. Usage: consume.py BROKERS REQUEST_ID"""

import sys
import time

from confluent_kafka import Consumer

from messages import decode


def main(brokers: str, request: str) -> None:
    consumer = Consumer({
        "bootstrap.servers": brokers,
        "group.id": f"example-{request}",
        "auto.offset.reset": "earliest",
        "enable.auto.commit": False,
        "isolation.level": "read_committed",
    })
    consumer.subscribe(["sluice.assignments", "sluice.receipts"])
    sizes: list[int] = []
    deadline = time.monotonic() + 60
    try:
        while time.monotonic() < deadline:
            message = consumer.poll(1)
            if message is None or message.error():
                continue
            if message.topic() == "sluice.receipts":
                receipt = decode("Receipt", message.value())
                if receipt["id"] == request and receipt["outcome"] == "REJECTED":
                    sys.exit(receipt["cause"])
                continue
            part = decode("ClusterAssignments", message.value())
            if part["requestId"] == request:
                sizes += [cluster["size"] for cluster in part["clusters"]]
                if part["part"] == part["parts"] - 1:
                    print(f"{part['status']} at lambda {part['lambda']:g}, gap {part['gap']:.1e}: sizes {sizes}")
                    return
        sys.exit("no answer within a minute; is a worker running?")
    finally:
        consumer.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
