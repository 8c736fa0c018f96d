"""Sluice's messages, from the files in schemas/ alone."""

import io
from functools import cache
from pathlib import Path
from typing import Any

import avro.io
import avro.schema

SCHEMAS = Path(__file__).resolve().parents[2] / "schemas"
SINGLE_OBJECT_HEADER = 10


@cache
def schema(name: str) -> avro.schema.Schema:
    return avro.schema.parse((SCHEMAS / f"{name}.avsc").read_text())


def encode(name: str, fields: dict[str, Any]) -> bytes:
    """Bare Avro, which the worker reads in any version of the schema."""
    defaults = {field.name: field.default for field in schema(name).fields if field.has_default}
    out = io.BytesIO()
    avro.io.DatumWriter(schema(name)).write(defaults | fields, avro.io.BinaryEncoder(out))
    return out.getvalue()


def decode(name: str, value: bytes) -> dict[str, Any]:
    """Later versions only add fields at a message's end, so the header's fingerprint can be skipped."""
    body = io.BytesIO(value[SINGLE_OBJECT_HEADER:])
    return avro.io.DatumReader(schema(name)).read(avro.io.BinaryDecoder(body))
