"""Prints made-up tickets as lines of KEY<tab>JSON, for kcat: tickets.py COUNT SUBJECT..."""

import json
import random
import sys
import uuid

# A sentence takes one choice from each of its subject's parts.
PARTS = {
    "parcel": ["My|The|Our", "parcel|package|delivery", "is late|has not arrived|is overdue|never came", "again|this week|so far"],
    "invoice": ["Please send|I need|Can you email", "an|a copy of the|my", "invoice|VAT invoice", "as a PDF|for my taxes|today"],
    "password": ["I forgot|I lost|I must reset", "my|our|the", "password|login password", "and cannot log in|again|somehow"],
    "crash": ["The|Your|This", "app|mobile app", "crashes|keeps crashing|freezes", "since the update|at once|on my phone"],
}

for _ in range(int(sys.argv[1])):
    body = " ".join(random.choice(part.split("|")) for part in PARTS[random.choice(sys.argv[2:])])
    print(uuid.uuid4().hex[:8], json.dumps({"body": body}), sep="\t")
