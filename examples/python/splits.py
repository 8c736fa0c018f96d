"""Waits until a cluster of a followed stream splits, and says who left it. Usage: splits.py BROKERS STREAM"""

import sys
import uuid
from collections import defaultdict

from confluent_kafka import Consumer

from messages import decode


def main(brokers: str, stream: str) -> None:
    consumer = Consumer({
        "bootstrap.servers": brokers,
        "group.id": f"example-{uuid.uuid4()}",
        "auto.offset.reset": "earliest",
        "enable.auto.commit": False,
        "isolation.level": "read_committed",
    })
    consumer.subscribe(["sluice.updates"])
    parents: dict[int, int] = {}
    arrivals: dict[int, list[str]] = defaultdict(list)
    try:
        while True:
            message = consumer.poll(1)
            if message is None or message.error() or message.key() != stream.encode():
                continue
            part = decode("ClusterUpdate", message.value())
            parents |= {event["cluster"]: event["other"] for event in part["events"] if event["kind"] == "SPLIT"}
            for point, cluster in zip(part["pointIds"], part["pointClusters"]):
                if cluster in parents:
                    arrivals[cluster].append(point)
            if parents and part["part"] == part["parts"] - 1:
                for cluster, parent in parents.items():
                    print(f"cluster {cluster} split from {parent}, with {len(arrivals[cluster])} points: {arrivals[cluster][:3]} ...")
                return
    finally:
        consumer.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
