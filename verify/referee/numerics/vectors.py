"""The reference vectors: the inputs of `families` joined to the oracle's answers in references.json."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

from verify.referee.numerics.families import FAMILIES
from verify.referee.questions import OUTPUTS

REFERENCES = Path(__file__).with_name("references.json")
VERSION = 1
"""Goes up when vectors are added."""


@dataclass(frozen=True)
class Vector:
    id: str
    kind: str
    family: str
    comment: str
    values: tuple[float, ...]
    confidence: float

    @property
    def input(self) -> dict[str, Any]:
        if self.kind == "pvalue":
            return {"e": list(self.values)}
        return {"x": list(self.values), "confidence_level": self.confidence}

    @property
    def size(self) -> tuple[int, int]:
        return len(self.values), len(repr(self.input))

    @property
    def references(self) -> list[list[str]]:
        """For each output, its exact value alone or two exact numbers that enclose it."""
        return _stored()[self.id]

    @property
    def expected(self) -> list[float]:
        return [float(sum(map(Fraction, ends)) / len(ends)) for ends in self.references]


@cache
def _stored() -> dict[str, list[list[str]]]:
    return json.loads(REFERENCES.read_text(encoding="utf-8"))["references"]


def vectors(kind: str) -> Iterator[Vector]:
    for family in FAMILIES[kind]:
        for number, (comment, values, confidence) in enumerate(family.cases(), 1):
            yield Vector(
                f"{kind}/{family.name}/{number}",
                kind,
                family.name,
                comment,
                tuple(map(float, values)),
                confidence,
            )


def _exactly(value: list[float] | float) -> list[str] | str:
    return [str(Fraction(item)) for item in value] if isinstance(value, list) else str(Fraction(value))


def _exported(vector: Vector) -> dict[str, Any]:
    references = dict(zip(OUTPUTS[vector.kind], vector.references, strict=True))
    return {
        "id": vector.id,
        "kind": vector.kind,
        "family": vector.family,
        "comment": vector.comment,
        "input": vector.input,
        "input_exact": {name: _exactly(value) for name, value in vector.input.items()},
        "expected": dict(zip(references, vector.expected, strict=True)),
        "exact": {name: ends[0] if len(ends) == 1 else None for name, ends in references.items()},
        "enclosure": {
            name: [str(Fraction(ends[0])), str(Fraction(ends[-1]))] for name, ends in references.items()
        },
    }


def export_vectors() -> dict[str, Any]:
    """The document that `gaffke-verify vectors` writes."""
    return {
        "schema": 1,
        "version": VERSION,
        "families": [
            {"kind": kind, "name": family.name, "catches": family.catches}
            for kind, families in FAMILIES.items()
            for family in families
        ],
        "vectors": [_exported(vector) for kind in FAMILIES for vector in vectors(kind)],
    }
