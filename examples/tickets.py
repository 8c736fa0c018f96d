"""Prints made-up tickets as lines of KEY<tab>JSON, for kcat: tickets.py COUNT SUBJECT..."""

import json
import random
import sys
import uuid


def ticket(subject: str) -> str:
    centre = random.Random(subject)
    embedding = [round(centre.gauss(0, 1) + random.gauss(0, 1), 3) for _ in range(64)]
    body = f"{random.choice(['Hello', 'Urgent', 'Please help'])}: trouble with my {subject}"
    return json.dumps({"body": body, "embedding": embedding})


for _ in range(int(sys.argv[1])):
    print(uuid.uuid4().hex[:8], ticket(random.choice(sys.argv[2:])), sep="\t")
